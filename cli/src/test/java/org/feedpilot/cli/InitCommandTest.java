package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.process.Vessel;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InitCommandTest {
  @TempDir private Path folder;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int feedpilot(Object... args) {
    String[] words = Stream.of(args).map(Object::toString).toArray(String[]::new);
    return Feedpilot.run(new PrintWriter(out), new PrintWriter(err), words);
  }

  private Bioprocess drafted() {
    return ProcessFile.read(folder.resolve("process.yaml"));
  }

  /** Four runs of 24 h in which more feed gives more product. */
  private Path runs() throws IOException {
    var text =
        new StringBuilder("Run;Time (min);OD600;Titer: #1 (mg/L);ORP (mV);Feed (mL/h);Note\n");
    for (int run = 1; run <= 4; run++) {
      for (int h = 0; h <= 24; h += 2) {
        text.append(
            String.format(
                Locale.GERMANY,
                "r%d;%d;%.2f;%.1f;%d;%.1f;ok\n",
                run,
                60 * h,
                0.5 + 0.1 * h * (3 + run),
                2.0 * h * run,
                -100 - h - run,
                2.0 * run));
      }
    }
    return Files.writeString(folder.resolve("runs.csv"), text);
  }

  @Test
  void theDraftsReadTheDataTrainAndConfigureAnAgent() throws IOException {
    Path data = runs();
    assertThat(feedpilot("init", "--out", folder, data)).as(err.toString()).isZero();

    Bioprocess process = drafted();
    assertThat(process.states()).extracting(State::name).containsExactly("od600", "titer_1", "orp");
    assertThat(process.states()).extracting(State::unit).containsExactly("-", "mg/L", "mV");
    assertThat(process.start()).containsExactly(0.5, 0, -103);
    assertThat(process.grid().end()).isEqualTo(24);
    assertThat(process.recipe(3)).containsExactly(5);
    assertThat(process.definition()).containsEntry("reward", "titer_1");

    Path file = folder.resolve("process.yaml");
    assertThat(feedpilot("data", "--process", file, data)).isZero();
    assertThat(out.toString()).contains("r2,2,1.5,8,-104,4\n");
    Path policy = folder.resolve("policy.json");
    Path report = folder.resolve("report.html");
    assertThat(feedpilot("train", "--process", file, "--out", policy, "--report", report, data))
        .as(err.toString())
        .isZero();
    assertThat(Files.readString(report)).contains("Training report: my-process", "Batch r4");

    Path agent = folder.resolve("agent.yaml");
    Files.writeString(agent, Files.readString(agent).replaceAll("# (policy|guard|  max)", "$1"));
    assertThat(AgentFile.read(agent).reactors().get(0).policy()).isPresent();
  }

  /** Drafts three runs under these headers for the cells, the sugar, the volume and the feed. */
  private String draftOf(String headers) throws IOException {
    var text = new StringBuilder("Run,Time (h)," + headers + "\n");
    for (int run = 1; run <= 3; run++) {
      for (int h = 0; h <= 10; h++) {
        text.append(
            "r%s,%s,%s,%s,%s,%s\n"
                .formatted(run, h, 1 + h * run, 20 - h, 1 + h * run / 100.0, 10 * run));
      }
    }
    Path data = Files.writeString(folder.resolve("runs.csv"), text);
    assertThat(feedpilot("init", "--out", folder, data)).as(err.toString()).isZero();
    return Files.readString(folder.resolve("process.yaml"));
  }

  @Test
  void aContentThatNoHeaderGivesIsNotInvented() throws IOException {
    String draft = draftOf("Trockenmasse (g/L),Glucose (g/L),Volume (L),Feed (mL/h)");
    assertThat(draft).contains("\nformat: 2\n");
    assertThat(drafted().vessel()).contains(new Vessel(2, 1400, List.of(0)));
    assertThat(drafted().start()).containsExactly(1, 20, 1000);
    assertThat(drafted().balance()).isEmpty();
    assertThat(
            feedpilot(
                "train",
                "--process",
                folder.resolve("process.yaml"),
                "--out",
                folder.resolve("policy.json"),
                folder.resolve("runs.csv")))
        .as(err.toString())
        .isZero();

    String uncommented = draft.replaceAll("(?m)^# (balance:|  (?!reward))", "$1");
    assertThatThrownBy(() -> ProcessFile.parse(uncommented, "p")).hasMessageContaining("CONTENT");
    String settled =
        uncommented.replace("CONTENT", "400").replaceAll("# (conditions:|  induced:)", "$1");
    Balance balance = ProcessFile.parse(settled, "p").balance().orElseThrow();
    assertThat(balance.cells()).isZero();
    assertThat(balance.contents()[0]).containsExactly(0, 400, 0);
    assertThat(balance.conditions()).containsOnlyKeys("induced");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Volume (L),Feed 0.5 kg/L glucose (mL/h)       | true  | 500",
        "Volume (L),Glucose feed 400g/L (mL/h)         | true  | 400",
        "Volume (L),Feed 400 g/L (mL/h)                | true  |",
        "Volume (L),Feed 2 M glucose (mL/h)            | true  |",
        "Volume (L),Feed 1.000 g/L glucose (mL/h)      | true  |",
        "Volume (L),Feed 400 g/L glucose (g/h)         | false |",
        "Base volume (L),Feed 400 g/L glucose (mL/h)   | false |",
      })
  void theBalanceTakesEffectOnlyIfTheHeadersSettleIt(
      String headers, boolean vessel, @Nullable Double content) throws IOException {
    draftOf("DCW (g/L),Glucose (g/L)," + headers);
    assertThat(drafted().vessel().isPresent()).isEqualTo(vessel);
    assertThat(drafted().balance().map(it -> it.contents()[0][1]).orElse(null)).isEqualTo(content);
  }

  @Test
  void optionsOverruleTheGuesses() throws IOException {
    assertThat(feedpilot("init", "--out", folder, "--state", "orp", "--product", "OD600", runs()))
        .isZero();
    assertThat(drafted().states()).extracting(State::name).containsExactly("orp", "od600");
    assertThat(drafted().definition()).containsEntry("reward", "od600");
  }

  @Test
  void nothingIsOverwrittenOrHalfWritten() throws IOException {
    Path mine = Files.writeString(folder.resolve("agent.yaml"), "mine");
    assertThat(feedpilot("init", "--out", folder, runs())).isEqualTo(2);
    assertThat(mine).hasContent("mine");
    assertThat(folder.resolve("process.yaml")).doesNotExist();
  }

  @Test
  void whatCannotBeGuessedNamesItsOptionAndLeavesADraftThatInitMayReplace() throws IOException {
    Path data = Files.writeString(folder.resolve("a.csv"), "t;X;q\n0;1,234;1\n1;2,345;2\n");
    assertThat(feedpilot("init", "--out", folder, data)).isEqualTo(2);
    assertThat(err.toString()).contains("Name it with --feed");
    Path file = folder.resolve("process.yaml");
    String unfinished = Files.readString(file);
    assertThat(unfinished).contains("column: FEED");
    Files.writeString(file, unfinished.replace("FEED", "q"));
    assertThat(feedpilot("init", "--out", folder, "--feed", "q", data)).isEqualTo(2);
    Files.writeString(file, unfinished);
    assertThat(feedpilot("init", "--out", folder, "--feed", "q", data)).isZero();
    assertThat(file).content().contains("decimal: comma  # CHECK");
    assertThat(drafted().start()).containsExactly(1.23);
  }

  @Test
  void theBatchSheetAndStartCanBeGivenAndATableSaysWhatWasTaken() throws IOException {
    Path data =
        Files.writeString(
            folder.resolve("a.csv"),
            "Lot,Strain,Date,OD,Feed\n1,wt,2026-02-01 10:00,1,2\n1,wt,2026-02-01 14:00,3,2\n");
    Path other = Files.writeString(folder.resolve("b.csv"), "Date,OD,Feed\n2026-02-01 10:00,7,7\n");
    assertThat(
            feedpilot(
                "init",
                "--out",
                folder,
                "--batch",
                "Strain",
                "--sheet",
                "a",
                "--start",
                "wt=2026-02-01 09:00",
                data,
                other))
        .isZero();
    assertThat(out.toString())
        .containsPattern("a.csv +batch \"wt\"")
        .containsPattern("b.csv +not used")
        .containsPattern("OD +state +od +the product");
    assertThat(feedpilot("data", "--process", folder.resolve("process.yaml"), data, other))
        .isZero();
    assertThat(out.toString()).contains("wt,5,3,");
  }

  @Test
  void aVendorsPairIsDraftedAsOneBatch() {
    Path pair = Path.of("../shared/data/vendor-export");
    assumeTrue(Files.isDirectory(pair) || "true".equals(System.getenv("CI")));
    assertThat(feedpilot("init", "--out", folder, pair)).isZero();
    assertThat(err.toString()).contains("\"ts\", \"PDatTime\"", "SUBST_A", "Read 1 batch");
    assertThat(drafted().states())
        .extracting(State::name)
        .containsExactly("cx", "cs", "ce", "cgly", "cp");
  }
}
