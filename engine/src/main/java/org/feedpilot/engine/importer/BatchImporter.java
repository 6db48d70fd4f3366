package org.feedpilot.engine.importer;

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

/** The import pipeline: read each table, group by batch, join by time, and clean. */
public final class BatchImporter {
  /** One batch's series, in the process's order and units. */
  public record ImportedBatch(String id, List<Series> states, List<Series> actions) {}

  private BatchImporter() {}

  /** Reads every action, and only these states. Each kind of repair gives one note. */
  public static List<ImportedBatch> read(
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
    var batches = new ArrayList<ImportedBatch>();
    joins.forEach((id, join) -> batches.add(batch(id, join, process, states, repairs)));
    repairs.tell(notes);
    return List.copyOf(batches);
  }

  private static ImportedBatch batch(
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
    return new ImportedBatch(id, states, actions);
  }
}
