package org.feedpilot.engine.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.model.Seeds;
import org.junit.jupiter.api.Test;

class SpikeAndSlabTest {
  private static List<double[]> draws(double[][] a, double[] b, double... chance) {
    return IntStream.range(0, 2000)
        .mapToObj(
            k ->
                new SpikeAndSlab(new DMatrixRMaj(a), b, chance, new double[b.length])
                    .draw(Seeds.stream(1, k)))
        .toList();
  }

  private static double present(List<double[]> draws, int term) {
    return draws.stream().filter(draw -> draw[term] != 0).count() / (double) draws.size();
  }

  @Test
  void withNoEvidenceATermIsPresentByItsChance() {
    assertThat(present(draws(new double[][] {{0}}, new double[1], 0.3), 0))
        .isCloseTo(0.3, within(0.03));
  }

  @Test
  void aClearEffectIsKeptAtItsSizeAndAClearAbsenceIsExactlyZero() {
    var draws =
        draws(
            new double[][] {{100, 0, 0}, {0, 100, 0}, {0, 0, 100}},
            new double[] {400, 0, -200},
            0.1,
            0.3,
            1);
    assertThat(draws).allMatch(x -> Math.abs(x[0] - 4) < 0.5 && Math.abs(x[2] + 2) < 0.5);
    assertThat(present(draws, 1)).isLessThan(0.03);
  }

  @Test
  void ofTwoTermsThatExplainTheSameEitherMayGoButNotBoth() {
    var draws = draws(new double[][] {{4, 4}, {4, 4}}, new double[] {16, 16}, 0.4, 0.4);
    assertThat(draws).allMatch(x -> Math.abs(x[0] + x[1] - 4) < 2.5);
    assertThat(present(draws, 0)).isBetween(0.4, 0.9);
    assertThat(present(draws, 1)).isBetween(0.4, 0.9);
  }
}
