package org.feedpilot.engine.importer.draft;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A process file's text, and what it takes each file and column for. Columns go by their titles.
 *
 * @param cells the column of the state that does the work, if any looks like it
 * @param contents by feed and then state, as far as the headers or the hints give them
 * @param batches the names of those that it reads
 * @param notes the guesses, and the repairs that reading needed
 * @param problem why the text cannot read the files yet
 */
public record Draft(
    String text,
    List<FileUse> files,
    List<ColumnUse> columns,
    String product,
    Optional<String> cells,
    Map<String, Map<String, Double>> contents,
    List<String> batches,
    List<String> notes,
    Optional<String> problem) {
  /** A file, sheet or section, and the batches that it holds or why it is left out. */
  public record FileUse(String place, String use) {}

  /**
   * One column, over all the tables that have it.
   *
   * @param variable its name in the draft, or ""
   * @param unit the column's own, or ""
   * @param remark why it is not used, or what to check; else ""
   */
  public record ColumnUse(
      String column, ColumnPart part, String variable, String unit, String remark) {}
}
