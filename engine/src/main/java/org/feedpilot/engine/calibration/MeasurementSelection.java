package org.feedpilot.engine.calibration;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.MeasurementScale;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.hybrid.InitialPlans;
import org.feedpilot.engine.hybrid.SensorNoise;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Measurement;

/**
 * The measurements that a calibration is to use. One that the result shows to follow nothing, or to
 * mislead the filter, is left out of the next, which is then as if it had never been logged.
 *
 * @param scales by index, those of the measurements in use
 * @param notes why each of the others is not
 */
record MeasurementSelection(
    Bioprocess process, Map<Integer, MeasurementScale> scales, List<String> notes) {
  /** A fit must miss a measurement by less than this share of its standard deviation. */
  private static final double MOST_MISFIT = 0.6;

  /** The filter may lose this much log likelihood of the states' readings by chance. */
  private static final double MOST_HARM = 4;

  /** All that can be calibrated. An equation that no batch can check is taken as it stands. */
  static MeasurementSelection of(Bioprocess process, List<Batch> batches) {
    var selection = new MeasurementSelection(process, new TreeMap<>(), new ArrayList<>());
    for (int k = 0; k < process.measurements().size(); k++) {
      selection.add(k, batches);
    }
    return selection;
  }

  private void add(int k, List<Batch> batches) {
    Measurement measurement = process.measurements().get(k);
    String name = measurement.name();
    boolean logged = isLogged(measurement, batches);
    if (process.kinetics().filter(it -> !it.explains(name)).isPresent()) {
      leaveOut(
          k,
          "it has no equation. Add one under kinetics.measurements, or learn it with a balance and --method balance.");
    } else if (logged || process.kinetics().isEmpty()) {
      MeasurementScale.of(process.grid(), measurement, batches)
          .ifPresentOrElse(
              scale -> scales.put(k, scale),
              () ->
                  leaveOut(
                      k,
                      (logged ? "it never varies in the batches." : "no batch has it.")
                          + " Check its column with 'feedpilot data'."));
    } else {
      MeasurementScale.of(List.of(simulated(name)))
          .ifPresentOrElse(
              scale -> scales.put(k, scale),
              () -> leaveOut(k, "its equation gives no value that varies. Check it."));
    }
  }

  private double[] simulated(String name) {
    Kinetics kinetics = process.kinetics().orElseThrow();
    double[][] plan = InitialPlans.of(process, List.of()).get(0);
    double[][] states = InitialPlans.simulate(process, plan);
    return IntStream.range(0, plan.length)
        .mapToDouble(
            t ->
                kinetics
                    .measure(
                        name, states[t + 1], kinetics.inputs(plan[t]), process.grid().time(t + 1))
                    .value())
        .filter(Double::isFinite)
        .toArray();
  }

  /** The selection to calibrate again with, if this one's result calls for another. */
  Optional<MeasurementSelection> revised(SensorNoise scatter, IntToDoubleFunction benefit) {
    var next = new MeasurementSelection(process, new TreeMap<>(scales), new ArrayList<>(notes));
    String cure =
        process.kinetics().isPresent()
            ? " Check its equation and its unit."
            : " If it is a running total, give it \"cumulative: true\".";
    int n = process.states().size();
    scales.forEach(
        (k, scale) -> {
          if (!(scatter.sd(n + k, scale.rms()) < MOST_MISFIT * scale.sd())) {
            next.leaveOut(k, "it does not follow the culture in these batches." + cure);
          }
        });
    if (next.scales.size() == scales.size()) {
      scales.keySet().stream()
          .map(k -> Map.entry(k, benefit.applyAsDouble(k)))
          .filter(it -> !(it.getValue() > -MOST_HARM))
          .min(Map.Entry.comparingByValue())
          .ifPresent(
              worst ->
                  next.leaveOut(
                      worst.getKey(), "it makes the estimates of these batches worse." + cure));
    }
    return next.scales.size() < scales.size() ? Optional.of(next) : Optional.empty();
  }

  /** A sentence on each measurement. */
  List<String> sentences(SensorNoise scatter, List<Batch> batches) {
    List<String> sentences = new ArrayList<>();
    scales.forEach(
        (k, scale) -> {
          Measurement it = process.measurements().get(k);
          String misfit =
              Numbers.text(scatter.sd(process.states().size() + k, scale.rms()), 2)
                  + " "
                  + it.unit()
                  + (it.cumulative() ? " an hour" : "");
          sentences.add(
              "The measurement "
                  + it.name()
                  + " is used"
                  + (isLogged(it, batches)
                      ? ": the model follows it to about " + misfit + "."
                      : ", though no batch has tested its equation."));
        });
    sentences.addAll(notes);
    return sentences;
  }

  private static boolean isLogged(Measurement measurement, List<Batch> batches) {
    return batches.stream().anyMatch(batch -> !batch.measurement(measurement.name()).isEmpty());
  }

  private void leaveOut(int k, String why) {
    scales.remove(k);
    notes.add("The measurement " + process.measurements().get(k).name() + " is not used: " + why);
  }
}
