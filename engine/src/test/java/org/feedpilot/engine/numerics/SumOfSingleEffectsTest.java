package org.feedpilot.engine.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.numerics.SumOfSingleEffects.Belief;
import org.junit.jupiter.api.Test;

class SumOfSingleEffectsTest {
  private static final int SIZE = 40;

  /** Each coefficient may gain about 0.3, and the data put the first at {@code seen} ± 0.02. */
  private static Belief given(double seen, DMatrixRMaj curvature) {
    var omissions = new SumOfSingleEffects();
    for (int k = 0; k < SIZE; k++) {
      omissions.add(k, 1, 0.3);
    }
    double[] best = new double[SIZE];
    best[0] = seen;
    return omissions.given(curvature, Matrices.product(curvature, best));
  }

  private static DMatrixRMaj independent() {
    DMatrixRMaj curvature = CommonOps_DDRM.identity(SIZE);
    CommonOps_DDRM.scale(1 / (0.02 * 0.02), curvature);
    return curvature;
  }

  @Test
  void withNoDataEachCandidateHasItsShareOfAHalfNormal() {
    Belief belief = given(0, new DMatrixRMaj(SIZE, SIZE));
    double expectedEffects = 6 * 0.4;
    assertThat(belief.mean()[7])
        .isCloseTo(expectedEffects / SIZE * 0.3 * Math.sqrt(2 / Math.PI), within(1e-9));
  }

  @Test
  void aClearEffectIsFoundAtItsFullSizeAndTheOthersAreRuledOut() {
    Belief belief = given(0.4, independent());
    assertThat(belief.chance()[0]).isGreaterThan(0.999);
    assertThat(belief.mean()[0]).isCloseTo(0.4, withinPercentage(1));
    assertThat(Math.sqrt(belief.covariance().get(0, 0))).isCloseTo(0.02, withinPercentage(5));
    assertThat(belief.chance()[1]).isLessThan(0.01);
  }

  @Test
  void anEffectOfTheWrongSignIsNoCandidateHoweverClear() {
    Belief belief = given(-4, independent());
    assertThat(belief.chance()[0]).isLessThan(0.001);
    assertThat(belief.mean()[0]).isBetween(0.0, 1e-4);
  }

  @Test
  void twoCandidatesThatLookAlikeShareTheEffectAndTheDoubtIsWhichOfThem() {
    DMatrixRMaj curvature = independent();
    curvature.set(0, 1, curvature.get(0, 0));
    curvature.set(1, 0, curvature.get(0, 0));
    Belief belief = given(0.4, curvature);
    assertThat(belief.mean()[0]).isCloseTo(0.2, withinPercentage(2));
    assertThat(belief.mean()[1]).isCloseTo(0.2, withinPercentage(2));
    assertThat(belief.covariance().get(0, 1) / belief.covariance().get(0, 0)).isLessThan(-0.95);
  }
}
