package org.feedpilot.sandbox.published;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.junit.jupiter.api.Test;

class ScoresTest {
  /** The differences 1, 2, 3 have t = 3.464 on 2 degrees of freedom. */
  @Test
  void aPairedTestStandsBesideThePapersValue() {
    Path file = Path.of("config/studies/published.yaml");
    Protocol protocol = Protocol.read(Node.read(file).get("protocols").get("fermentation"), file);
    String table =
        """
        title: T
        methods: [published, ddpg]
        batches: [8]
        kappa: [10]
        measures: {Titer: citrate}
        tests: [{method: published, against: ddpg, paper: [[8, 10, "0.02"]]}]
        """;
    SortedMap<StudyCell, List<SimulatedBatch>> runs = new TreeMap<>(StudyCell.ORDER);
    runs.put(new StudyCell(StudyMethod.PUBLISHED, 8, 10), harvests(protocol, 11, 22, 33));
    runs.put(new StudyCell(StudyMethod.DDPG, 8, 10), harvests(protocol, 10, 20, 30));

    ResultSection section =
        new Scores(new ComparisonTable("t", Node.parse(table, "t"), protocol), runs).section();

    assertThat(section.tables().get(1).text())
        .isEqualTo(
            """
        published less ddpg  Batches  Kappa   Difference  Paired p: ours  p: paper
        Titer                      8     10  2.00 (0.58)           0.074      0.02
        """);
  }

  private static List<SimulatedBatch> harvests(Protocol protocol, double... titers) {
    Bioprocess process = protocol.process();
    List<SimulatedBatch> runs = new ArrayList<>();
    for (double titer : titers) {
      double[][] states = new double[process.grid().steps() + 1][];
      Arrays.fill(states, process.start());
      states[0][process.stateIndex("citrate")] = titer;
      runs.add(new SimulatedBatch(states, states, process.recipe(), 0));
    }
    return runs;
  }
}
