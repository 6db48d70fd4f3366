package org.feedpilot.engine.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/** Finds the entries of a batch's sheet that look mistyped, by the filter's innovations. */
public final class TypingCheck {
  /**
   * A reading is suspect beyond this many standard deviations, or beyond the second if a misplaced
   * decimal point would explain it.
   */
  private static final double FAR = 4;

  private static final double FAR_IF_SHIFTED = 3;

  /** A corrected entry must come within this many. */
  private static final double NEAR = 2;

  private static final double[] SHIFTS = {1e-3, 1e-2, 0.1, 10, 100, 1e3};

  private static final int DIGITS = 12;

  /** A state with more readings than this was logged, not typed. */
  private static final int MOST_TYPED = 300;

  /** A dose is suspect at this many times the action's limit. */
  private static final double OVERDOSE = 1.5;

  /**
   * One entry.
   *
   * @param name of its state or dose
   * @param expected what the model expected of a reading; NaN for a dose
   * @param meant what it would be with its decimal point moved, if that fits; else NaN
   */
  public record Suspect(
      double hours, String name, String unit, double value, double expected, double meant) {
    public String text() {
      String entry =
          "%s at hour %s, %s %s, looks mistyped"
              .formatted(name, Numbers.text(hours, 5), Numbers.text(value, 6), unit);
      return entry
          + (Double.isNaN(expected)
              ? "."
              : ": about " + Numbers.text(expected, 2) + " was expected.")
          + (Double.isNaN(meant) ? " Check it." : " Is it " + Numbers.text(meant, 6) + "?");
    }
  }

  private final Model model;
  private final Bioprocess process;
  private final Batch batch;
  private final Estimator estimator;
  private final List<Suspect> suspects = new ArrayList<>();

  /** By state, its latest reading if that was suspect. */
  private final Map<Integer, Suspect> latest = new HashMap<>();

  private TypingCheck(Model model, Batch batch) {
    this.model = model;
    this.process = model.process();
    this.batch = batch;
    this.estimator =
        Estimator.of(
            model,
            batch.withStates(
                batch.states().stream()
                    .map(it -> it.size() > MOST_TYPED ? it : Series.EMPTY)
                    .toList()));
  }

  /** In order of time. Each is judged as if those before it had been corrected or left out. */
  public static List<Suspect> of(Model model, Batch batch) {
    var check = new TypingCheck(model, batch);
    double before = Double.NEGATIVE_INFINITY;
    for (double hours :
        batch.states().stream()
            .filter(it -> it.size() <= MOST_TYPED)
            .flatMapToDouble(it -> Arrays.stream(it.times()))
            .distinct()
            .sorted()
            .toArray()) {
      if (hours >= 0 && hours <= model.process().grid().end()) {
        check.doses(before, hours);
        check.readings(hours);
        before = hours;
      }
    }
    check.doses(before, Double.POSITIVE_INFINITY);
    return List.copyOf(check.suspects);
  }

  /** The doses from one row up to the next, whose readings show their effect. */
  private void doses(double from, double to) {
    for (int j : batch.doses()) {
      Series doses = batch.actions().get(j);
      for (int k = 0; k < doses.size(); k++) {
        if (doses.times()[k] >= from && doses.times()[k] < to && doses.values()[k] > 0) {
          dose(j, doses.times()[k], doses.values()[k], to);
        }
      }
    }
  }

  /**
   * One wrong reading explains one misfit, so a dose within its range is suspect only with two or
   * more.
   */
  private void dose(int j, double hours, double amount, double next) {
    Action action = process.actions().get(j);
    boolean large = amount > OVERDOSE * action.max();
    if (!large && misfits(next) < 2) {
      return;
    }
    double[] fitting =
        Arrays.stream(SHIFTS)
            .map(shift -> Numbers.round(shift * amount, DIGITS))
            .filter(other -> other <= OVERDOSE * action.max())
            .filter(
                other -> {
                  estimator.dose(hours, j, other);
                  return misfits(next) == 0;
                })
            .toArray();
    double meant =
        fitting.length == 0
            ? Double.NaN
            : fitting[
                Vectors.argMax(
                    Arrays.stream(fitting)
                        .map(
                            other -> {
                              estimator.dose(hours, j, other);
                              return -Arrays.stream(errors(next)).map(z -> z * z).sum();
                            })
                        .toArray())];
    estimator.dose(hours, j, Double.isNaN(meant) ? amount : meant);
    if (large || !Double.isNaN(meant)) {
      suspects.add(
          new Suspect(
              hours,
              action.name(),
              action.unit(),
              amount,
              Double.NaN,
              Double.isInfinite(next) ? Double.NaN : meant));
    }
  }

  private void readings(double hours) {
    Estimate expected = estimator.at(hours);
    for (int i : read(hours)) {
      double value = batch.states().get(i).held(hours);
      int state = i;
      double meant =
          Arrays.stream(SHIFTS)
              .map(shift -> Numbers.round(shift * value, DIGITS))
              .filter(other -> Math.abs(error(expected, state, other)) < NEAR)
              .boxed()
              .min(Comparator.comparingDouble(other -> Math.abs(other - expected.state()[state])))
              .orElse(Double.NaN);
      // Anything that is small enough fits an expected zero.
      boolean shifted = !Double.isNaN(meant) && meant > expected.state()[i] / NEAR;
      Suspect earlier = latest.remove(i);
      double error = error(expected, i, value);
      if (Math.abs(error) <= (shifted ? FAR_IF_SHIFTED : FAR)) {
        estimator.assay(hours, i, value);
      } else if (!shifted && earlier != null && error * (earlier.value - earlier.expected) > 0) {
        // Twice on the same side is a real change.
        suspects.remove(earlier);
        estimator.assay(earlier.hours, i, earlier.value);
        estimator.assay(hours, i, value);
      } else {
        State read = process.states().get(i);
        var suspect =
            new Suspect(
                hours,
                read.name(),
                read.unit(),
                value,
                expected.state()[i],
                shifted ? meant : Double.NaN);
        suspects.add(suspect);
        latest.put(i, suspect);
      }
    }
  }

  private long misfits(double hours) {
    return Arrays.stream(errors(hours)).filter(z -> Math.abs(z) > FAR_IF_SHIFTED).count();
  }

  /** Each reading's distance at this hour from what was expected, in standard deviations. */
  private double[] errors(double hours) {
    int[] states = read(hours);
    if (states.length == 0) {
      return new double[0];
    }
    Estimate expected = estimator.at(hours);
    return IntStream.of(states)
        .mapToDouble(i -> error(expected, i, batch.states().get(i).held(hours)))
        .toArray();
  }

  private double error(Estimate expected, int state, double value) {
    double mean = expected.state()[state];
    double sd = expected.belief().sd(state);
    return (value - mean) / Math.hypot(sd, model.sensorSd(state, Math.hypot(mean, sd)));
  }

  /** The typed states that have a reading at this hour. */
  private int[] read(double hours) {
    return IntStream.range(0, process.states().size())
        .filter(
            i -> {
              Series readings = batch.states().get(i);
              return model.tracks(i)
                  && readings.size() <= MOST_TYPED
                  && Arrays.binarySearch(readings.times(), hours) >= 0;
            })
        .toArray();
  }
}
