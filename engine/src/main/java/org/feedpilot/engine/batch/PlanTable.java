package org.feedpilot.engine.batch;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.table.FormulaEscape;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;

/** Writes planned batches as a batch table of their actions, with a row for each decision time. */
public final class PlanTable {
  private PlanTable() {}

  /** The plans are by name, and hold a row of actions for each step. */
  public static String text(Bioprocess process, Map<String, double[][]> plans) {
    var text = new StringWriter();
    CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(text);
    List<String> header =
        process.layout().header(process.actions().stream().map(Action::name).toList());
    csv.writeRecord(Stream.concat(Stream.of("batch"), header.stream()).toList());
    plans.forEach(
        (name, plan) -> {
          for (int t = 0; t < plan.length; t++) {
            Stream<String> place =
                Stream.of(FormulaEscape.escape(name), Numbers.text(process.grid().time(t)));
            csv.writeRecord(
                Stream.concat(place, Arrays.stream(plan[t]).mapToObj(Numbers::text)).toList());
          }
        });
    Uncheck.run(csv::close);
    return text.toString();
  }
}
