package org.feedpilot.sandbox.published;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.sandbox.published.PublishedStudy.Selection;

/**
 * The scored batches of one run of a study.
 *
 * @param finished the cells run so far, so that one which two tables share is run once
 */
record Replications(
    Selection selection,
    StudyDesign chosen,
    Progress progress,
    Consumer<String> remarks,
    Map<ProtocolCell, List<SimulatedBatch>> finished) {
  record ProtocolCell(Protocol protocol, StudyCell cell) {}

  SortedMap<StudyCell, List<SimulatedBatch>> of(ComparisonTable table) {
    Protocol protocol = table.protocol;
    Set<StudyCell> cells = table.cells(chosen);
    // The lab's files fit only the process of a table that lists them.
    boolean replayed =
        table.design.methods().contains(StudyMethod.LAB)
            && cells.stream().anyMatch(cell -> cell.method() == StudyMethod.LAB);
    List<SimulatedBatch> lab = replayed ? lab(protocol) : List.of();
    List<ProtocolCell> fresh =
        cells.stream()
            .map(cell -> new ProtocolCell(protocol, cell))
            .filter(key -> key.cell.method().learns() && !finished.containsKey(key))
            .toList();
    int total = fresh.size() * chosen.replications();
    var done = new AtomicInteger();
    Runnable tick = () -> progress.report(table.title, done.incrementAndGet(), total);
    progress.report(table.title, 0, total);
    for (ProtocolCell key : fresh) {
      LongStream seeds = LongStream.range(0, chosen.replications()).map(r -> selection.seed() + r);
      finished.put(key, seeds.parallel().mapToObj(seed -> replicate(key, seed, tick)).toList());
    }
    SortedMap<StudyCell, List<SimulatedBatch>> runs = new TreeMap<>(StudyCell.ORDER);
    for (StudyCell cell : cells) {
      runs.put(
          cell,
          switch (cell.method()) {
            case LAB -> lab;
            case RECIPE -> List.of(protocol.replay(protocol.process().recipe()));
            default -> finished.getOrDefault(new ProtocolCell(protocol, cell), List.of());
          });
    }
    runs.values().removeIf(List::isEmpty);
    return runs;
  }

  private static SimulatedBatch replicate(ProtocolCell key, long seed, Runnable tick) {
    try {
      SimulatedBatch run = key.protocol.replicate(key.cell, seed);
      tick.run();
      return run;
    } catch (InputException e) {
      throw new InputException(key.cell + ", seed " + seed + ": " + e.getMessage());
    }
  }

  private List<SimulatedBatch> lab(Protocol protocol) {
    return selection.lab().stream().flatMap(path -> protocol.replay(path, remarks)).toList();
  }
}
