package org.feedpilot.engine.batch;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.feedpilot.engine.importer.BatchImporter;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/** Reads past batches from a lab's files, through the process file's {@code data} section. */
public final class BatchFiles {
  private BatchFiles() {}

  /**
   * The batches in these files and folders, in order of their names. Unmeasured states are never
   * read. Each kind of repair is reported to {@code notes} in one line.
   */
  public static List<Batch> read(Bioprocess process, List<Path> paths, Consumer<String> notes) {
    return read(process, paths, process.states().stream().filter(State::measured).toList(), notes);
  }

  /** As {@link #read}, for a table that needs only the time and the actions. States are empty. */
  public static List<Batch> readFeeds(Bioprocess process, Path table, Consumer<String> notes) {
    return read(process, List.of(table), List.of(), notes);
  }

  private static List<Batch> read(
      Bioprocess process, List<Path> paths, List<State> states, Consumer<String> notes) {
    return new BatchImporter(process, states)
        .read(paths, notes).stream()
            .map(it -> Batch.of(it.id(), process, it.states(), it.actions()))
            .toList();
  }
}
