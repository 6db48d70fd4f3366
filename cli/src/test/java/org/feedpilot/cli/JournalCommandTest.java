package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On a kept journal of each schema, which every later release must read. Never write them anew. */
class JournalCommandTest {
  @TempDir Path store;
  private StringWriter out;

  @BeforeEach
  void copySample() throws IOException {
    copy("journal-1.db");
  }

  private void copy(String name) throws IOException {
    try (var sample = JournalCommandTest.class.getResourceAsStream(name)) {
      Files.copy(sample, store.resolve("journal.db"), StandardCopyOption.REPLACE_EXISTING);
    }
  }

  private int journal(String... args) {
    out = new StringWriter();
    String[] all =
        Stream.of(new String[] {"journal"}, args, new String[] {"--store", store.toString()})
            .flatMap(Stream::of)
            .toArray(String[]::new);
    return Feedpilot.run(new PrintWriter(out), new PrintWriter(out), all);
  }

  @Test
  void itVerifiesAndReplays() {
    assertThat(journal("verify")).isZero();
    assertThat(out.toString()).startsWith("The chain is whole");

    assertThat(journal("replay", "--batch", "b1")).isZero();
    assertThat(out.toString()).containsPattern("r0 b1: \\d\\d decisions, all the same");
  }

  @Test
  void itListsTheProfitFromTheHarvestsAssay() {
    assertThat(journal("list")).isZero();

    // 22 g/L, less 10 for each of 0.395 L.
    assertThat(out.toString()).containsPattern("complete +18.05  recipe \\(excluded: foam\\)");
  }

  @Test
  void itExportsABatchTable() {
    assertThat(journal("export", "--reactor", "r0")).isZero();

    assertThat(out.toString().lines())
        .hasSize(22)
        .startsWith("batch,time,sugar,product,volume,feed", "b1,0,10,1,1,0.02");
  }

  @Test
  void itsLogIsJsonLines() {
    assertThat(journal("log")).isZero();

    assertThat(out.toString().lines().map(line -> Node.parseJson(line, "log").get("kind").text()))
        .contains("start", "document", "begin", "inputs", "decision", "alarm", "mode", "order")
        .contains("restart", "end", "exclude", "note");
  }

  @Test
  void anEditFailsBothChecks() throws SQLException {
    try (var db = DriverManager.getConnection("jdbc:sqlite:" + store.resolve("journal.db"));
        var sql = db.createStatement()) {
      sql.execute("UPDATE entry SET body = replace(body, '0.015', '0.05') WHERE kind = 'decision'");
    }

    assertThat(journal("verify")).isOne();
    assertThat(journal("replay")).isOne();
    assertThat(out.toString()).contains("ran under an earlier release", "'journal verify'");
  }

  @Test
  void aBackupIsAStoreWithTheSameHeadAndReplacesNothing(@TempDir Path folder) {
    journal("verify");
    String verified = out.toString();
    Path copy = folder.resolve("it's new");

    assertThat(journal("backup", "--out", copy.toString())).isZero();
    assertThat(out.toString()).endsWith(verified);
    assertThat(journal("backup", "--out", copy.toString())).isEqualTo(2);
    assertThat(out.toString()).contains("Name a new or empty folder");

    store = copy;
    assertThat(journal("replay")).isZero();
  }

  /** This sample is the first one upgraded, with two more batches, of which b2 is thinned. */
  @Test
  void schema2HoldsTheEarlierHeadAndSaysWhyAThinnedBatchIsNotReplayed() throws IOException {
    journal("verify");
    String head = out.toString().replaceAll("(?s).*Head: ", "").strip();
    copy("journal-2.db");

    assertThat(journal("verify", "--head", head)).isZero();
    assertThat(out.toString()).contains("Batches whose frames were thinned: 1.");
    assertThat(journal("replay")).isZero();
    assertThat(out.toString())
        .contains("r0 b2: not replayed: its frames were thinned")
        .containsPattern("r0 b3: \\d+ decisions, all the same");
    assertThat(journal("replay", "--batch", "b2")).isEqualTo(2);
    assertThat(journal("export", "--batch", "b2")).isZero();
    assertThat(out.toString()).contains("b2,10,10,11,1.2,0.02");
  }

  @Test
  void schema2HoldsDosesSamplesAndWhatABatchCarriedOver() throws IOException {
    copy("journal-2-doses.db");

    assertThat(journal("verify")).isZero();
    assertThat(journal("replay")).isZero();
    assertThat(journal("export", "--batch", "run 7")).isZero();
    assertThat(out.toString()).contains(",0,8,1,,0.033,0", ",24,8.2,3.3,,0.029,0", ",48,,5.6,,,");
  }

  @Test
  void anUnknownBatchOrAnEmptyFolderIsBadInput() throws IOException {
    assertThat(journal("export", "--batch", "b2")).isEqualTo(2);
    assertThat(out.toString()).contains("Did you mean \"b1\"?");

    store = Files.createDirectory(store.resolve("empty"));
    assertThat(journal("list")).isEqualTo(2);
    assertThat(store).isEmptyDirectory();
  }
}
