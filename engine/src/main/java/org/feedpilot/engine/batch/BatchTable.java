package org.feedpilot.engine.batch;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.table.FormulaEscape;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;

/**
 * Writes the batch table: CSV with a row for each batch and time of the grid, in the process's own
 * names and units. {@link BatchFiles} reads it back.
 */
public final class BatchTable {
  private static final int DIGITS = 12;

  private BatchTable() {}

  /** The table. An unmeasured state has a column only if some batch has values of it. */
  public static String text(Bioprocess process, List<Batch> batches) {
    int[] states =
        IntStream.range(0, process.states().size())
            .filter(
                i ->
                    process.states().get(i).measured()
                        || batches.stream().anyMatch(b -> !b.states().get(i).isEmpty()))
            .toArray();
    var text = new StringWriter();
    CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(text);
    csv.writeRecord(header(process, states));
    batches.forEach(batch -> write(csv, batch, process.grid(), states));
    Uncheck.run(csv::close);
    return text.toString();
  }

  private static List<String> header(Bioprocess process, int[] states) {
    var variables = new ArrayList<String>();
    IntStream.of(states).forEach(i -> variables.add(process.states().get(i).name()));
    process.actions().forEach(action -> variables.add(action.name()));
    return Stream.concat(Stream.of("batch"), process.layout().header(variables).stream()).toList();
  }

  private static void write(CsvWriter csv, Batch batch, Grid grid, int[] shown) {
    double[][] states = batch.statesOn(grid);
    double[][] actions = batch.actionsOn(grid);
    for (int t = 0; t <= grid.steps(); t++) {
      var row =
          new ArrayList<>(List.of(FormulaEscape.escape(batch.id()), Numbers.text(grid.time(t))));
      for (int state : shown) {
        row.add(cell(states[t][state]));
      }
      for (int action = 0; action < batch.actions().size(); action++) {
        row.add(t < grid.steps() ? cell(actions[t][action]) : "");
      }
      csv.writeRecord(row);
    }
  }

  private static String cell(double value) {
    return Double.isFinite(value) ? Numbers.text(value, DIGITS) : "";
  }
}
