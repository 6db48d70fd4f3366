package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On a kept journal of schema 1, which every later release must read. Never write it anew. */
class JournalCommandTest {
  @TempDir Path store;
  private StringWriter out;

  @BeforeEach
  void copySample() throws IOException {
    try (var sample = JournalCommandTest.class.getResourceAsStream("journal-1.db")) {
      Files.copy(sample, store.resolve("journal.db"));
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
  void anUnknownBatchOrAnEmptyFolderIsBadInput() throws IOException {
    assertThat(journal("export", "--batch", "b2")).isEqualTo(2);
    assertThat(out.toString()).contains("Did you mean \"b1\"?");

    store = Files.createDirectory(store.resolve("empty"));
    assertThat(journal("list")).isEqualTo(2);
    assertThat(store).isEmptyDirectory();
  }
}
