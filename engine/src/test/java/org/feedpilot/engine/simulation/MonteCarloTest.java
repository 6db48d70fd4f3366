package org.feedpilot.engine.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.policy.PolicyFile;
import org.junit.jupiter.api.Test;

class MonteCarloTest {
  private static final Model MODEL =
      PolicyFile.read(Toy.FILE.resolveSibling("policy-2-hybrid.json")).model();

  private static FeedingRule constant(double rate) {
    return (step, readings, previous) -> new double[] {rate};
  }

  @Test
  void aDrawHasTheSameStartAndReadingUnderEveryRule() {
    var runs = new MonteCarlo(MODEL, 2, 1).run(List.of(() -> constant(0.01), () -> constant(0.02)));
    SimulatedBatch low = runs.get(0).get(0);
    SimulatedBatch high = runs.get(1).get(0);

    assertThat(low.states()[0])
        .isEqualTo(high.states()[0])
        .isNotEqualTo(runs.get(0).get(1).states()[0]);
    assertThat(low.readings()[0]).isEqualTo(high.readings()[0]);
    assertThat(low.reward()).isNotEqualTo(high.reward());
  }

  @Test
  void aRuleGetsBackTheActionsAsTheyWereClamped() {
    List<Double> applied = new ArrayList<>();
    FeedingRule tooMuch =
        (step, readings, previous) -> {
          if (previous != null) {
            applied.add(previous[0]);
          }
          return new double[] {5};
        };

    ClosedLoop.run(new PosteriorPlant(MODEL.process(), MODEL, Seeds.stream(1)), tooMuch);

    assertThat(applied).hasSize(MODEL.process().grid().steps() - 1).containsOnly(0.1);
  }
}
