package org.feedpilot.engine.importer;

import org.feedpilot.engine.importer.table.Table;

/** What all the files together may hold, so that they fit a heap of 256 MB. */
final class MemoryBudget {
  static final long MOST_VALUES = 10_000_000;
  static final int MOST_BATCHES = 20_000;

  private long values;
  private int batches;

  void addValues(int count, Table table) {
    values += count;
    if (values > MOST_VALUES) {
      throw table.error(
          ("the columns in use pass the limit of " + MOST_VALUES + " cells in all files together.")
              + " Export a longer interval.");
    }
  }

  void addBatch(Table table) {
    if (++batches > MOST_BATCHES) {
      throw table.error(
          "there are more batches than the limit of " + MOST_BATCHES + ". Check data.batch.");
    }
  }
}
