package org.feedpilot.engine.hybrid;

import java.util.Arrays;
import org.feedpilot.engine.model.MeasurementModel;
import org.feedpilot.engine.model.MeasurementNoise;
import org.feedpilot.engine.numerics.Matrices;
import org.feedpilot.engine.process.Measurement;

/** One measurement of a {@link HybridModel}, as a function of the states and the hidden factors. */
record CalibratedMeasurement(
    Mechanism mechanism, CoefficientPosterior posterior, int index, MeasurementNoise noise)
    implements MeasurementModel {
  @Override
  public Measurement measurement() {
    return mechanism.process.measurements().get(index);
  }

  @Override
  public Expected at(double[] belief, double[] actions, double hours) {
    int n = mechanism.process.states().size();
    HybridMeasurement h =
        mechanism.measure(
            index,
            HybridModel.coefficients(posterior, belief),
            Arrays.copyOf(belief, n),
            actions,
            hours);
    double[] byBelief = Arrays.copyOf(h.byState(), belief.length);
    double[] byFactor = Matrices.product(h.byCoefficient(), posterior.root());
    System.arraycopy(byFactor, 0, byBelief, n, byFactor.length);
    return new Expected(h.value(), byBelief);
  }
}
