package org.feedpilot.engine.importer;

import static java.util.Objects.requireNonNull;
import static org.feedpilot.engine.document.Documents.quote;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.layout.Source;
import org.feedpilot.engine.layout.Source.SourceRole;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;

/** The import pipeline: read each table, group by batch, join by time, and clean. */
public final class BatchImporter {
  /** What the files are read for. */
  public enum ImportPurpose {
    PAST_BATCHES,
    /** It may have only a first row, and columns that are still empty. */
    RUNNING_BATCH,
    /** Only the time and the actions are read, and they hold until the harvest. */
    FEEDS,
    /** What cannot be read is left out, and a missing hour 0 is assumed. */
    DRAFT
  }

  private final Bioprocess process;
  private final Layout layout;
  private final ImportPurpose purpose;
  private final List<Source> variables;
  private final RepairLog repairs = new RepairLog();
  private final Omissions omissions;
  private final BatchConstants constants;

  /** It reads once. Unmeasured states are never read. */
  public BatchImporter(Bioprocess process, ImportPurpose purpose) {
    this.process = process;
    this.layout = process.layout();
    this.purpose = purpose;
    omissions = new Omissions(layout.skipped(), purpose == ImportPurpose.DRAFT, repairs);
    variables = layout.sources().values().stream().filter(this::isWanted).toList();
    constants = new BatchConstants(layout, variables, repairs);
  }

  /** The batches in these files and folders. Each kind of repair gives one note. */
  public List<ImportedBatch> read(List<Path> paths, Consumer<String> notes) {
    if (paths.isEmpty()) {
      return List.of();
    }
    List<Recording> found =
        new RecordingSearch(process, variables, constants, omissions, repairs).read(paths);
    int required = (int) variables.stream().filter(it -> !it.role().isOptional()).count();
    List<RecordingJoin> joins = new ArrayList<>();
    BatchNames.group(found, layout, required, repairs)
        .forEach(
            (id, parts) ->
                omissions.attempt(
                    id,
                    () ->
                        joins.add(
                            new RecordingJoin(
                                id, parts, layout, repairs, purpose == ImportPurpose.DRAFT))));
    if (!joins.isEmpty()) {
      checkColumns(joins);
    }
    List<ImportedBatch> batches = new ArrayList<>();
    joins.forEach(join -> omissions.attempt(join.id, () -> batches.add(clean(join))));
    if (batches.isEmpty() && purpose != ImportPurpose.DRAFT) {
      throw new InputException(
          Documents.printable(paths.get(0).toString())
              + ": data.skip leaves no batch. Shorten it.");
    }
    repairs.report(notes);
    return batches;
  }

  /** What a draft's reading left out: each entry for {@code data.skip}, with its reason. */
  public Map<String, String> failures() {
    return omissions.failures();
  }

  /**
   * Every state needs a column in some table. A running batch may not have been assayed for all.
   */
  private void checkColumns(List<RecordingJoin> joins) {
    Predicate<Source> isFound =
        variable ->
            constants.has(variable.name())
                || joins.stream().anyMatch(join -> join.has(variable.name()));
    List<Source> states = variables.stream().filter(it -> it.role() == SourceRole.STATE).toList();
    if (purpose != ImportPurpose.RUNNING_BATCH || states.stream().noneMatch(isFound)) {
      states.stream()
          .filter(isFound.negate())
          .findFirst()
          .ifPresent(
              state -> {
                throw joins.get(0).lacks(state.name());
              });
    }
    variables.stream()
        .filter(it -> it.role().isOptional() && it.isRenamed() && !isFound.test(it))
        .forEach(
            it ->
                repairs.add("No table has the column of " + it.name(), quote(it.columns().get(0))));
  }

  private boolean isWanted(Source variable) {
    if (variable.role() == SourceRole.MEASUREMENT) {
      return purpose != ImportPurpose.FEEDS;
    }
    return variable.role() != SourceRole.STATE
        || (purpose != ImportPurpose.FEEDS
            && process.states().get(process.stateIndex(variable.name())).measured());
  }

  private ImportedBatch clean(RecordingJoin join) {
    Grid grid = process.grid();
    boolean running = purpose == ImportPurpose.RUNNING_BATCH;
    double end = join.end(grid, running);
    var cleaning =
        new BatchCleaning(
            join,
            grid,
            purpose == ImportPurpose.FEEDS ? Math.max(end, grid.end()) : end,
            running,
            repairs);
    List<Series> actions = process.actions().stream().map(cleaning::action).toList();
    List<Series> states =
        process.states().stream()
            .map(
                state ->
                    isWanted(layout.source(state.name())) ? cleaning.state(state) : Series.EMPTY)
            .toList();
    if (purpose != ImportPurpose.FEEDS && !running) {
      cleaning.checkSpan(states);
    }
    Series samples = Series.EMPTY;
    var conditions = new TreeMap<String, Series>();
    var measurements = new TreeMap<String, Series>();
    for (Source variable : variables) {
      String name = variable.name();
      if (variable.role() == SourceRole.SAMPLE) {
        samples = cleaning.amounts(name);
      } else if (variable.role() == SourceRole.MEASUREMENT) {
        measurements.put(name, cleaning.measurement(name));
      } else if (variable.role() == SourceRole.CONDITION) {
        Series usual = requireNonNull(process.conditions().get(name));
        boolean timed =
            usual.size() > 1
                || process.balance().filter(it -> it.conditions().containsKey(name)).isPresent();
        Series own = cleaning.condition(name, usual, !timed);
        conditions.put(name, own.isEmpty() ? constants.of(join, name) : own);
      }
    }
    conditions.values().removeIf(Series::isEmpty);
    return new ImportedBatch(
        join.id,
        states,
        actions,
        samples,
        conditions,
        measurements,
        end,
        Stream.concat(join.places().stream(), constants.places(join.id)).toList(),
        join.start());
  }
}
