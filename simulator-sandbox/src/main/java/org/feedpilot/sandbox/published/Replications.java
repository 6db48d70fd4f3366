package org.feedpilot.sandbox.published;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.simulation.SimulatedBatch;

/** The scored batches of one run of a study. A cell that two tables share is run once. */
final class Replications {
  private record ProtocolCell(Protocol protocol, StudyCell cell) {}

  private final Selection selection;
  private final StudyDesign chosen;
  private final Progress progress;
  private final Consumer<String> remarks;
  private final Map<ProtocolCell, List<SimulatedBatch>> finished = new HashMap<>();

  Replications(
      Selection selection, StudyDesign chosen, Progress progress, Consumer<String> remarks) {
    this.selection = selection;
    this.chosen = chosen;
    this.progress = progress;
    this.remarks = remarks;
  }

  SortedMap<StudyCell, List<SimulatedBatch>> of(ComparisonTable table) {
    Protocol protocol = table.protocol;
    Set<StudyCell> cells = table.cells(chosen);
    // The lab's files fit only the process of a table that lists them.
    boolean replayed =
        table.design.methods().contains(StudyMethod.LAB)
            && cells.stream().anyMatch(cell -> cell.method() == StudyMethod.LAB);
    List<SimulatedBatch> lab = replayed ? lab(protocol) : List.of();
    long fresh =
        cells.stream()
            .filter(
                c -> c.method().learns() && !finished.containsKey(new ProtocolCell(protocol, c)))
            .count();
    int total = (int) fresh * chosen.replications();
    var done = new AtomicInteger();
    Runnable tick = () -> progress.report(table.title, done.incrementAndGet(), total);
    progress.report(table.title, 0, total);
    SortedMap<StudyCell, List<SimulatedBatch>> runs = new TreeMap<>(StudyCell.ORDER);
    for (StudyCell cell : cells) {
      runs.put(
          cell,
          switch (cell.method()) {
            case LAB -> lab;
            case RECIPE -> List.of(protocol.replay(protocol.process().recipe()));
            default ->
                finished.computeIfAbsent(
                    new ProtocolCell(protocol, cell), key -> replicate(key, tick));
          });
    }
    runs.values().removeIf(List::isEmpty);
    return runs;
  }

  private List<SimulatedBatch> replicate(ProtocolCell key, Runnable tick) {
    return IntStream.range(0, chosen.replications())
        .parallel()
        .mapToObj(
            r -> {
              long seed = selection.seed() + r;
              try {
                SimulatedBatch run = key.protocol.replicate(key.cell, seed);
                tick.run();
                return run;
              } catch (InputException e) {
                throw new InputException(key.cell + ", seed " + seed + ": " + e.getMessage());
              }
            })
        .toList();
  }

  private List<SimulatedBatch> lab(Protocol protocol) {
    return selection.lab().stream().flatMap(path -> protocol.replay(path, remarks)).toList();
  }
}
