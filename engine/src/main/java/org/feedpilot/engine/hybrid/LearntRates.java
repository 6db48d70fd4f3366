package org.feedpilot.engine.hybrid;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.feedpilot.engine.kinetics.Rate;

/** The rates that were learnt from a balance, as sampled plants. The first is the best fit. */
public final class LearntRates {
  private final Mechanism mechanism;
  private final Superstructure written;
  private final CoefficientPosterior posterior;
  private final int[] shown;

  LearntRates(Mechanism mechanism, Superstructure written, CoefficientPosterior posterior) {
    this.mechanism = mechanism;
    this.written = written;
    this.posterior = posterior;
    List<String> names = mechanism.kinetics.rates().stream().map(Rate::name).toList();
    this.shown = written.specificRates().keySet().stream().mapToInt(names::indexOf).toArray();
  }

  /** The unit of each specific rate, by name. */
  public Map<String, String> units() {
    return written.specificRates();
  }

  /** The best fit, as a process file's section. */
  public Map<String, Object> kinetics() {
    return new BestFitKinetics(mechanism, posterior).kinetics();
  }

  public int plants() {
    return posterior.samples().size();
  }

  /** One plant's specific rates at one moment, in the order of {@link #units}. */
  public double[] at(int plant, double[] state, double[] actions, double hours) {
    double[] inputs = mechanism.kinetics.inputs(actions);
    double[] c = posterior.samples().get(plant);
    for (int q = 0; q < c.length; q++) {
      inputs[mechanism.termInputs[q]] *= mechanism.factor(mechanism.termInputs[q], c[q]);
    }
    double[] all = mechanism.kinetics.rates(state, inputs, hours);
    return Arrays.stream(shown).mapToDouble(r -> all[r]).toArray();
  }
}
