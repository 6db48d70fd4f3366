package org.feedpilot.engine.batch;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.importer.BatchImporter;
import org.feedpilot.engine.importer.BatchImporter.ImportPurpose;
import org.feedpilot.engine.importer.ImportedBatch;
import org.feedpilot.engine.process.Bioprocess;

/** Reads past batches from a lab's files, through the process file's {@code data} section. */
public final class BatchFiles {
  private BatchFiles() {}

  /**
   * The batches in these files and folders, in order of their names. Unmeasured states are never
   * read. Each kind of repair is reported to {@code notes} in one line.
   */
  public static List<Batch> read(Bioprocess process, List<Path> paths, Consumer<String> notes) {
    return read(process, paths, ImportPurpose.PAST_BATCHES, notes);
  }

  /** As {@link #read}, for a table that needs only the time and the actions. States are empty. */
  public static List<Batch> readFeeds(Bioprocess process, Path table, Consumer<String> notes) {
    return read(process, List.of(table), ImportPurpose.FEEDS, notes);
  }

  /**
   * The one batch in these files, which is still under way. It ends at its last row, and an action
   * whose column is still empty has been idle.
   */
  public static Batch readRunning(Bioprocess process, List<Path> paths, Consumer<String> notes) {
    List<Batch> batches = read(process, paths, ImportPurpose.RUNNING_BATCH, notes);
    if (batches.isEmpty()) {
      throw new InputException("There is no batch. Name the running batch's sheet.");
    }
    if (batches.size() > 1) {
      throw new InputException(
          "%s: there are %s batches, such as %s and %s. Give only the one that is running."
              .formatted(
                  Documents.printable(
                      paths.stream().map(Path::toString).collect(Collectors.joining(", "))),
                  batches.size(),
                  Documents.quote(batches.get(0).id()),
                  Documents.quote(batches.get(1).id())));
    }
    return batches.get(0);
  }

  private static List<Batch> read(
      Bioprocess process, List<Path> paths, ImportPurpose purpose, Consumer<String> notes) {
    return new BatchImporter(process, purpose)
        .read(paths, notes).stream().map(it -> of(process, it)).toList();
  }

  /** The batch that the importer's series make. */
  public static Batch of(Bioprocess process, ImportedBatch read) {
    return Batch.of(read.id(), process, read.states(), read.actions())
        .withSamples(read.samples())
        .withConditions(read.conditions())
        .withMeasurements(read.measurements())
        .withEnd(read.end());
  }
}
