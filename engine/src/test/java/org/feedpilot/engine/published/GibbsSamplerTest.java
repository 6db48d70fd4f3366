package org.feedpilot.engine.published;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.engine.network.SamplerTest.covers;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.numerics.RandomVariates;
import org.feedpilot.engine.numerics.Vectors;
import org.junit.jupiter.api.Test;

class GibbsSamplerTest {
  /** Two steps of a state and an action: s0, a0, s1, a1, s2. */
  private static final int[][] PARENTS = {{}, {}, {0, 1}, {}, {2, 3}};

  /** For each node its slopes, its mean and its variance. */
  private static final double[] KNOWN = {
    0.5, 1, -1, 0.5, 0.8, 0.4, 1, 0.1, 0, 2, 0.6, -0.7, 0.3, 0.2
  };

  @Test
  void thePublishedSamplerRecoversAKnownNetwork() {
    double[][] draws = draws(KNOWN, 20_000, 1);
    for (int i = 0; i < KNOWN.length; i++) {
      assertThat(Vectors.sum(draws[i]) / draws[i].length).isCloseTo(KNOWN[i], within(0.05));
    }
  }

  /** With the truth drawn from the prior, a correct sampler covers exactly as it says. */
  @Test
  void itsIntervalsCoverNinetyPercentOfEachParameter() {
    var variates = new RandomVariates(Seeds.stream(2));
    int sets = 500;
    double[] covered = new double[KNOWN.length];
    for (int set = 0; set < sets; set++) {
      DoubleStream.Builder prior = DoubleStream.builder();
      for (int[] parents : PARENTS) {
        DoubleStream.generate(variates::sample).limit(parents.length + 1).forEach(prior);
        prior.add(GibbsSampler.SCALE / variates.chiSquared(GibbsSampler.FREEDOM).sample());
      }
      double[] truth = prior.build().toArray();
      double[][] draws = draws(truth, 8, set);
      Arrays.setAll(covered, i -> covered[i] + (covers(draws[i], truth[i]) ? 1.0 / sets : 0));
    }
    assertThat(Arrays.stream(covered).boxed()).allMatch(share -> share > 0.85 && share < 0.95);
    assertThat(Vectors.sum(covered) / covered.length).isCloseTo(0.9, within(0.02));
  }

  /** Simulates batches from the parameters, and returns posterior draws as [parameter][draw]. */
  private static double[][] draws(double[] truth, int batches, long seed) {
    var variates = new RandomVariates(Seeds.stream(seed, 7));
    double[][] data = new double[PARENTS.length][batches];
    double[] means = new double[PARENTS.length];
    List<GibbsSampler.Vertex> vertices = new ArrayList<>();
    for (int v = 0, at = 0; v < PARENTS.length; at += PARENTS[v++].length + 2) {
      int p = PARENTS[v].length;
      means[v] = truth[at + p];
      for (int r = 0; r < batches; r++) {
        data[v][r] = means[v] + Math.sqrt(truth[at + p + 1]) * variates.sample();
        for (int i = 0; i < p; i++) {
          data[v][r] += truth[at + i] * (data[PARENTS[v][i]][r] - means[PARENTS[v][i]]);
        }
      }
      vertices.add(GibbsSampler.Vertex.of(v, PARENTS[v], new double[p + 1], data));
    }
    var gibbs = new GibbsSampler(vertices, batches, Seeds.stream(seed, 8));
    double[][] draws = new double[truth.length][400];
    for (int sweep = -200; sweep < 2000; sweep++) {
      gibbs.sweep();
      double[] draw = gibbs.copy(new double[truth.length]);
      for (int i = 0; sweep >= 0 && i < draw.length; i++) {
        draws[i][sweep / 5] = draw[i];
      }
    }
    return draws;
  }
}
