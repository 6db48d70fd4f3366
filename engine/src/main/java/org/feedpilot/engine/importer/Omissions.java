package org.feedpilot.engine.importer;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;

/**
 * The files, sheets and batches that are left out: by {@code data.skip} or, for a draft, as they
 * fail.
 */
final class Omissions {
  private final List<String> skipped;
  private final boolean lenient;
  private final RepairLog repairs;
  private final Map<String, String> failures = new LinkedHashMap<>();

  Omissions(List<String> skipped, boolean lenient, RepairLog repairs) {
    this.skipped = skipped;
    this.lenient = lenient;
    this.repairs = repairs;
  }

  /** Reads a batch, unless it is skipped. */
  void attempt(String batch, Runnable reading) {
    attempt(skipped.contains(batch), batch, reading);
  }

  /**
   * The same for what is at this path, which an entry names by its end. A sheet follows its file.
   */
  void attempt(String path, String shortName, Runnable reading) {
    attempt(
        skipped.stream().anyMatch(entry -> DataFiles.endsWith(path, entry)), shortName, reading);
  }

  private void attempt(boolean isSkipped, String name, Runnable reading) {
    if (isSkipped) {
      repairs.add("What data.skip lists was left out", Documents.printable(name));
      return;
    }
    try {
      reading.run();
    } catch (InputException refusal) {
      if (!lenient) {
        throw refusal;
      }
      failures.put(name, String.valueOf(refusal.getMessage()));
    }
  }

  Map<String, String> failures() {
    return Collections.unmodifiableMap(failures);
  }
}
