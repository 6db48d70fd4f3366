package org.feedpilot.engine.batch;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/** Reads past batches from a lab's files, through the process file's {@code data} section. */
public final class BatchFiles {
  private BatchFiles() {}

  /**
   * The batches in these files and folders, in order of their names. Unmeasured states are never
   * read. Each kind of repair is told to {@code notes} in one line.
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
    if (paths.isEmpty()) {
      return List.of();
    }
    var repairs = new RepairLog();
    List<String> variables =
        Stream.concat(
                states.stream().map(State::name), process.actions().stream().map(Action::name))
            .toList();
    List<Recording> recordings = Recordings.in(paths, process.layout(), variables, repairs);
    Map<String, RecordingJoin> joins = new LinkedHashMap<>();
    BatchNames.group(recordings, process.layout(), variables.size())
        .forEach(
            (id, parts) -> joins.put(id, new RecordingJoin(id, parts, process.layout(), repairs)));
    for (State state : states) {
      if (joins.values().stream().noneMatch(join -> join.has(state.name()))) {
        throw joins.values().iterator().next().lacks(state.name());
      }
    }
    var batches = new ArrayList<Batch>();
    joins.forEach((id, join) -> batches.add(batch(id, join, process, states, repairs)));
    repairs.tell(notes);
    return List.copyOf(batches);
  }

  private static Batch batch(
      String id, RecordingJoin join, Bioprocess process, List<State> wanted, RepairLog repairs) {
    var tidying = new BatchCleaning(join, process.grid(), repairs);
    List<Series> actions = process.actions().stream().map(tidying::action).toList();
    List<Series> states =
        process.states().stream()
            .map(state -> wanted.contains(state) ? tidying.state(state) : Series.EMPTY)
            .toList();
    if (!wanted.isEmpty()) {
      tidying.checkSpan(states);
    }
    return new Batch(id, states, actions);
  }
}
