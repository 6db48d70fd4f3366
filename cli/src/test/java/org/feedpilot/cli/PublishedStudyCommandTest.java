package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PublishedStudyCommandTest {
  @TempDir private Path folder;

  private Invocation study(String flags, String... more) {
    return Invocation.of("study", "published", "--out", folder, flags.split(" ", -1), more);
  }

  /** A copy of the shipped study file with one change. */
  private String edited(String before, String after) throws IOException {
    String config = Path.of("config").toAbsolutePath() + "/";
    String text = Files.readString(Path.of("config/studies/published.yaml"));
    assertThat(text).contains(before);
    return Files.writeString(
            folder.resolve("study.yaml"), text.replace("../", config).replace(before, after))
        .toString();
  }

  @Test
  void chosenCellsStandBesideThePapersInTheTablesTheFilesAndThePage() throws IOException {
    String flags =
        "--tables policies --methods ddpg,recipe --batches 15 --kappa 10 --replications 2";

    Invocation result = study(flags);

    assertThat(result.exit()).as(result.err()).isZero();
    assertThat(result.err()).contains("Policies 0/2");
    assertThat(result.out()).contains("Score: ours", "Score: paper", "17.65 (11.53)", "137.4");
    assertThat(Files.readString(folder.resolve("policies.csv")))
        .containsPattern("\nddpg,15,10,Score,2,[-0-9.]+,[0-9.]+,17.65,11.53\n")
        .contains("\npublished,400,inf,Score,0,,,133.04,0.12\n");
    assertThat(Files.readAllLines(folder.resolve("policies-profiles.csv"))).hasSize(1 + 2 * 35);
    String page = Files.readString(folder.resolve("index.html"));
    assertThat(page)
        .contains("<svg", "Feeding profiles", "133.04 (0.12)")
        .doesNotContain("NaN", "<script", "src=");
    assertThat(study(flags).out()).isEqualTo(result.out());
    assertThat(folder.resolve("index.html")).hasContent(page);
  }

  @Test
  void theLabsFeedsAreReplayedOneByOne() throws IOException {
    Path feeds =
        Files.writeString(folder.resolve("lab.csv"), "batch,time,feed\na,0,0.002\nb,0,0.004\n");

    Invocation result = study("--tables policies --methods lab --lab", feeds.toString());

    assertThat(result.out()).containsPattern("lab \\(Human\\) +8 +inf +2 .*118.76");
  }

  @Test
  void textFromAStudyFileStaysText() throws IOException {
    String file = edited("Score: table_score", "\"=1+1,<b>\": table_score");

    study("--tables policies --methods recipe --study", file);

    assertThat(Files.readString(folder.resolve("policies.csv"))).contains(",\"'=1+1,<b>\",");
    assertThat(Files.readString(folder.resolve("index.html")))
        .contains("&lt;b&gt;")
        .doesNotContain("<b>");
  }

  @Test
  void badFlagsAreRefusedWithTheirCure() {
    assertRefused(study("--tables polices"), "policies");
    assertRefused(study("--methods point_estimate"), "point-estimate");
    assertRefused(study("--methods lab"), "--lab");
    assertRefused(study("--kappa 0"), "--kappa");
    assertRefused(study("--batches 0"), "--batches");
    assertRefused(study("--replications 0"), "--replications");
  }

  @Test
  void aBadStudyFileIsRefusedByLine() throws IOException {
    String[][] faults = {
      {"format: 1", "format: 2"},
      {"Titer: citrate", "Titer: citrat"},
      {"{volume: 0.7}", "{volum: 0.7}"},
      {"[8, 10, 95.39, 2.19, 96.64, 0.96]", "[8, 10, 95.39]"},
      {"  model_risk:", "  /model_risk:"},
      {"  model_risk:", "  model_risk: 3\n  other:"},
      {"kappa: [10, 5]", "kappa: []"},
      {"horizons: [8, 15, 36]", "horizons: [1]"}
    };
    for (String[] fault : faults) {
      assertRefused(study("--study", edited(fault[0], fault[1])), "study.yaml line ");
    }
  }

  @Test
  @Tag("slow")
  @Tag("numerical")
  void theQuickSettingFillsAllFourTables() throws IOException {
    Invocation result = study("--quick --batches 15");

    assertThat(result.exit()).as(result.err()).isZero();
    assertThat(result.out()).contains("Paired p: ours", "Brute force: paper", "Purity: ours");
    for (String name : new String[] {"policies", "model_risk", "integrated"}) {
      assertThat(Files.readString(folder.resolve(name + ".csv")))
          .containsPattern("\npublished,15,10,Score,2,");
    }
    assertThat(Files.readString(folder.resolve("time.csv")))
        .containsPattern("\n36,15,Nested,[0-9.]+,546,18\n");
  }

  private static void assertRefused(Invocation result, String cure) {
    result.assertFails(2, cure);
  }
}
