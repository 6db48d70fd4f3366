package org.feedpilot.agent.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.Recorder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalWritingTest {
  private static final Entry NOTE = Recorder.note("r0", "ana", "a test", Map.of());

  @TempDir Path store;
  @TempDir Path copy;

  private Journal open() {
    return Journal.openUnstarted(store, "", Clock.systemUTC(), /* inspect= */ false);
  }

  @Test
  void whatCanWaitIsWrittenUnaskedAndKeepsItsPlace() {
    try (Journal journal = Journal.open(store, "", Clock.systemUTC())) {
      List<String> done = new ArrayList<>();
      var last = new CompletableFuture<Optional<String>>();
      journal.commitSoon(List.of(), failure -> done.add("heartbeat"));
      journal.commit(List.of(NOTE), failure -> done.add("decision"));
      journal.commitSoon(List.of(NOTE), last::complete);
      assertThat(last.join()).isEmpty();
      assertThat(done).containsExactly("heartbeat", "decision");
      assertThat(journal.file().seq()).isEqualTo(3);
    }
  }

  @Test
  void aCheckpointMovesABusyJournalsEntriesIntoItsFile() throws IOException, SQLException {
    try (Journal journal = open()) {
      journal.add(Collections.nCopies(600, NOTE));
      journal.writePending();
      journal.file().checkpoint();
      Files.copy(store.resolve(Database.FILE), copy.resolve(Database.FILE));
      try (Database withoutLog = Database.forWriting(copy)) {
        assertThat(withoutLog.highestSeq()).isEqualTo(601);
      }
    }
  }

  @Test
  void aCheckpointCreatesNoJournalInPlaceOfARemovedOne() throws IOException {
    try (Journal journal = open()) {
      journal.add(Collections.nCopies(600, NOTE));
      journal.writePending();
      Files.delete(store.resolve(Database.FILE));
      assertThatThrownBy(journal.file()::checkpoint).hasMessageContaining("is gone");
      assertThat(store.resolve(Database.FILE)).doesNotExist();
    }
  }
}
