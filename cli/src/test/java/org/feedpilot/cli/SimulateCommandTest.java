package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SimulateCommandTest {
  @TempDir private Path folder;

  private static Invocation simulate(String... flags) {
    return Invocation.of("simulate", "--process", "config/yarrowia.yaml", flags);
  }

  private static List<Double> column(String table, String batch, String name) {
    int index = List.of(table.lines().findFirst().orElseThrow().split(",", -1)).indexOf(name);
    return table
        .lines()
        .filter(line -> line.startsWith(batch + ","))
        .map(line -> Double.valueOf(line.split(",", -1)[index]))
        .toList();
  }

  @Test
  void theReferenceFeedsGiveTheReferenceTrajectories() throws IOException {
    Path file = Path.of("../shared/data/reference/yarrowia-trajectories.csv");
    assumeTrue(Files.exists(file) || "true".equals(System.getenv("CI")));
    String reference = Files.readString(file);
    String simulated = simulate("--feed", file.toString(), "--truth").out();
    List<String> batches =
        reference.lines().skip(1).map(line -> line.split(",", -1)[0]).distinct().toList();
    for (String batch : batches) {
      for (String state : List.of("biomass", "citrate", "lipid", "oil", "nitrogen", "volume")) {
        List<Double> expected = column(reference, batch, state);
        List<Double> actual = column(simulated, batch, state);
        DoubleSummaryStatistics range = expected.stream().mapToDouble(x -> x).summaryStatistics();
        assertThat(actual).hasSameSizeAs(expected);
        for (int t = 0; t < expected.size(); t++) {
          assertThat(actual.get(t))
              .as("%s %s, row %d", batch, state, t)
              .isCloseTo(expected.get(t), within(1e-3 * (range.getMax() - range.getMin())));
        }
      }
    }
  }

  @Test
  void aFeedChangesAtItsOwnTimeBetweenGridTimes() throws IOException {
    Path early = Files.writeString(folder.resolve("b.csv"), "time,feed\n0,0\n40,0.02\n41,0\n");
    List<Double> afterEarly = column(simulate("--feed", early.toString()).out(), "b", "citrate");
    Path late = Files.writeString(folder.resolve("b.csv"), "time,feed\n0,0\n43,0.02\n44,0\n");
    List<Double> afterLate = column(simulate("--feed", late.toString()).out(), "b", "citrate");
    assertThat(afterEarly.get(10)).isEqualTo(afterLate.get(10));
    assertThat(afterEarly.get(11)).isGreaterThan(1.2 * afterLate.get(11));
  }

  @Test
  void thereIsNoNoiseUnlessAskedAndThenTheSeedFixesIt() {
    assertThat(simulate("--recipe", "--seed", "2")).isEqualTo(simulate("--recipe", "--seed", "3"));
    assertThat(simulate("--recipe").out())
        .startsWith(
            "batch,time,biomass,citrate,oil,nitrogen,volume,feed\nrecipe,0,0.05,0,30,5,0.6,0\n");
    Invocation noisy = simulate("--recipe", "--sensor-noise", "4%", "--seed", "2");
    assertThat(noisy)
        .isEqualTo(simulate("--recipe", "--sensor-noise", "0.04", "--seed", "2"))
        .isNotEqualTo(simulate("--recipe", "--sensor-noise", "4%", "--seed", "3"));
  }

  @Test
  void badFlagsAreRefusedByName() {
    for (String flag : List.of("--sensor-noise=4", "--process-noise=-1", "--batches=0")) {
      Invocation refused = simulate("--recipe", flag);
      assertThat(refused.exit()).isEqualTo(2);
      assertThat(refused.err()).contains(flag.substring(0, flag.indexOf('=')));
    }
    assertThat(simulate().exit()).isEqualTo(2);
  }
}
