package org.feedpilot.engine.importer.draft;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.importer.BatchImporter;
import org.feedpilot.engine.importer.BatchImporter.ImportPurpose;
import org.feedpilot.engine.importer.ImportedBatch;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;

/**
 * What a draft makes of the files, leaving out what it cannot read.
 *
 * @param failures the files, sheets and batches that failed, each with its reason
 * @param problem what stopped the reading altogether
 */
record TrialReading(
    DataChoices choices,
    ProcessText draft,
    List<ImportedBatch> read,
    List<Batch> batches,
    Map<String, String> failures,
    Optional<String> problem) {
  static TrialReading of(ProcessText draft, DataChoices choices, List<Path> paths) {
    try {
      Bioprocess process = ProcessFile.parse(draft.text(SuggestedValues.UNKNOWN), "the draft");
      var importer = new BatchImporter(process, ImportPurpose.DRAFT);
      try {
        List<ImportedBatch> read = importer.read(paths, note -> {});
        return new TrialReading(
            choices,
            draft,
            read,
            read.stream().map(it -> BatchFiles.of(process, it)).toList(),
            importer.failures(),
            Optional.empty());
      } catch (InputException stopped) {
        return new TrialReading(
            choices,
            draft,
            List.of(),
            List.of(),
            importer.failures(),
            Optional.ofNullable(stopped.getMessage()));
      }
    } catch (InputException unfinished) {
      return new TrialReading(
          choices,
          draft,
          List.of(),
          List.of(),
          Map.of(),
          Optional.ofNullable(unfinished.getMessage()));
    }
  }

  /** Each thing that went wrong, the causes first. */
  List<String> reasons() {
    return Stream.concat(failures.values().stream(), problem.stream()).toList();
  }

  /** Whether it is a state of which none of the batches that were read has a value. */
  boolean lacks(TableField field) {
    int state = draft.roles.states.indexOf(field);
    return state >= 0
        && !read.isEmpty()
        && read.stream().allMatch(it -> it.states().get(state).isEmpty());
  }

  boolean blames(String setting) {
    return reasons().stream().anyMatch(reason -> reason.contains("Set " + setting));
  }

  /** Whether it uses more of the tables, or as many with fewer failures. */
  boolean isBetterThan(TrialReading other) {
    return tables() > other.tables()
        || (tables() == other.tables() && reasons().size() < other.reasons().size());
  }

  private long tables() {
    return read.stream().flatMap(it -> it.tables().stream()).distinct().count();
  }
}
