package org.feedpilot.engine.hybrid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.engine.Toy.CELLS;
import static org.feedpilot.engine.Toy.SUGAR;

import java.util.List;
import java.util.function.UnaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.hybrid.Mechanism.Term;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.process.Bioprocess;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HybridStepTest {
  private static final Bioprocess PROCESS = Toy.process();
  private static final Kinetics KINETICS = PROCESS.kinetics().orElseThrow();
  private static final StateScales SCALES =
      new StateScales(new double[] {5, 10, 1, 1}, new double[] {20, 30, 2, 2});
  private static final Term INHIBITION =
      new Term(KINETICS.rateInput(0), RemainderFeatures.excess(SUGAR));
  private static final double[] STATE = {2, 4, 0.3, 1.1};
  private static final double[] FEED = {0.1};

  private static Mechanism mechanism(int substeps, Term... terms) {
    return new Mechanism(PROCESS, SCALES, List.of(terms), substeps);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void theJacobianIsTheDerivativeThroughEverySubstep(int substeps) {
    Mechanism mechanism =
        mechanism(
            substeps,
            new Term(0, RemainderFeatures.CONSTANT),
            INHIBITION,
            new Term(KINETICS.rateInput(0), RemainderFeatures.glut(SUGAR)),
            new Term(KINETICS.driftInput(SUGAR), RemainderFeatures.level(CELLS)),
            new Term(MechanismInputs.uptake(KINETICS, CELLS), RemainderFeatures.spent(SUGAR)));
    double[] c = {-0.1, -0.8, -0.3, 0.4, -2};
    HybridStep step = mechanism.step(c, STATE, FEED, 2, 4);
    HybridStep.Jacobian jacobian = step.jacobian();

    assertSlopes(
        new DMatrixRMaj(step.carry(new double[STATE.length][c.length])),
        c,
        x -> mechanism.step(x, STATE, FEED, 2, 4).state());
    assertSlopes(jacobian.byState, STATE, x -> mechanism.step(c, x, FEED, 2, 4).state());
    assertSlopes(jacobian.byAction, FEED, x -> mechanism.step(c, STATE, x, 2, 4).state());
  }

  /** The tolerance is the integrator's: its step lengths move too, and are not differentiated. */
  private static void assertSlopes(DMatrixRMaj slopes, double[] at, UnaryOperator<double[]> f) {
    double[] here = f.apply(at);
    for (int k = 0; k < at.length; k++) {
      double[] moved = at.clone();
      moved[k] += 1e-7;
      double[] there = f.apply(moved);
      for (int i = 0; i < here.length; i++) {
        double slope = (there[i] - here[i]) / 1e-7;
        assertThat(slopes.get(i, k)).isCloseTo(slope, within(2e-3 + 5e-3 * Math.abs(slope)));
      }
    }
  }

  @Test
  void inSubstepsAnInhibitionFollowsARisingStateMoreClosely() {
    Kinetics written =
        Toy.process("mu: mu_max * warmth", "mu: mu_max / (1 + 0.6 * (sugar / 10)^2) * warmth")
            .kinetics()
            .orElseThrow();
    double truth = written.advance(STATE, written.inputs(FEED), 2, 4, Kinetics.FINE)[CELLS];
    double[] c = {-1};
    double whole = mechanism(1, INHIBITION).step(c, STATE, FEED, 2, 4).state()[CELLS];
    double cut = mechanism(4, INHIBITION).step(c, STATE, FEED, 2, 4).state()[CELLS];
    assertThat(whole / truth).isGreaterThan(1.1);
    assertThat(cut / truth).isBetween(1.0, 1.05);
  }

  @Test
  void uptakeHardlyGrowsWithAPlentifulStateWhereADriftGrowsInProportion() {
    var uptake =
        mechanism(1, new Term(MechanismInputs.uptake(KINETICS, SUGAR), RemainderFeatures.CONSTANT));
    var drift = mechanism(1, new Term(KINETICS.driftInput(SUGAR), RemainderFeatures.CONSTANT));
    assertThat(lost(uptake, 10)).isCloseTo(lost(drift, 10), within(1e-9));
    assertThat(lost(uptake, 40) / lost(uptake, 10)).isBetween(1.1, 1.25);
    assertThat(lost(drift, 40) / lost(drift, 10)).isCloseTo(4, within(0.01));
  }

  private static double lost(Mechanism mechanism, double sugar) {
    double[] state = {0, sugar, 0, 1};
    return sugar - mechanism.step(new double[] {-0.1}, state, new double[1], 0, 2).state()[SUGAR];
  }
}
