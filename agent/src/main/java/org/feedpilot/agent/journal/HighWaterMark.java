package org.feedpilot.agent.journal;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.OptionalLong;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;

/** A file beside the journal with a seq that it has reached. It reveals a lost or older journal. */
final class HighWaterMark {
  static final String FILE = "journal.mark";
  private static final int FORMAT = 1;

  private HighWaterMark() {}

  /** Absent if the file is missing or damaged. It holds nothing that the journal does not. */
  static OptionalLong read(Path store) {
    try {
      Node node = Node.readJson(store.resolve(FILE));
      node.format(FORMAT);
      return OptionalLong.of((long) node.get("seq").number());
    } catch (InputException e) {
      return OptionalLong.empty();
    }
  }

  static void write(Path store, long seq) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("format", FORMAT);
    fields.put("seq", seq);
    Documents.write(store.resolve(FILE), Json.line(fields) + "\n");
  }
}
