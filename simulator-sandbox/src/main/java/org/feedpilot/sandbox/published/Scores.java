package org.feedpilot.sandbox.published;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.process.Reward;
import org.feedpilot.engine.report.Chart;
import org.feedpilot.engine.simulation.SimulatedBatch;

/** A comparison's scored batches as tables and charts, with the paper's figures beside them. */
final class Scores {
  private final ComparisonTable comparison;
  private final SortedMap<StudyCell, List<SimulatedBatch>> runs;
  private final List<String> labels;
  private final List<Reward> measures;

  Scores(ComparisonTable comparison, SortedMap<StudyCell, List<SimulatedBatch>> runs) {
    this.comparison = comparison;
    this.runs = runs;
    this.labels = List.copyOf(comparison.measures.keySet());
    this.measures = List.copyOf(comparison.measures.values());
  }

  ResultSection section() {
    var all = new TreeSet<>(StudyCell.ORDER);
    all.addAll(runs.keySet());
    all.addAll(comparison.paper.keySet());
    List<ResultTable> tables = new ArrayList<>(List.of(table(List.copyOf(runs.keySet()))));
    comparison.tests.stream().map(this::test).filter(t -> !t.rows().isEmpty()).forEach(tables::add);
    return new ResultSection(
        comparison.name,
        comparison.title,
        comparison.notes,
        tables,
        charts(),
        table(all.stream().filter(cell -> !runs.containsKey(cell)).toList()),
        data(List.copyOf(all)));
  }

  private double[] values(StudyCell cell, int measure) {
    return runs.getOrDefault(cell, List.of()).stream()
        .mapToDouble(run -> measures.get(measure).value(run.states(), run.actions()))
        .toArray();
  }

  private Optional<MeanAndError> ours(StudyCell cell, int measure) {
    return runs.containsKey(cell)
        ? Optional.of(MeanAndError.of(values(cell, measure)))
        : Optional.empty();
  }

  private Optional<MeanAndError> paper(StudyCell cell, int measure) {
    return comparison.paper.getOrDefault(cell, List.of()).stream().skip(measure).findFirst();
  }

  /** It has only the columns that hold something. */
  private ResultTable table(List<StudyCell> cells) {
    List<String> header = new ArrayList<>();
    List<List<String>> rows = cells.stream().<List<String>>map(c -> new ArrayList<>()).toList();
    List<Map.Entry<String, Function<StudyCell, String>>> columns = new ArrayList<>();
    columns.add(Map.entry("Method", this::name));
    columns.add(Map.entry("Batches", c -> c.batches() == 0 ? "" : String.valueOf(c.batches())));
    columns.add(Map.entry("Kappa", c -> c.batches() == 0 ? "" : StudyCell.text(c.kappa())));
    columns.add(Map.entry("Runs", c -> runs.containsKey(c) ? String.valueOf(count(c)) : ""));
    for (int k = 0; k < labels.size(); k++) {
      int m = k;
      columns.add(Map.entry(labels.get(m) + ": ours", c -> text(ours(c, m))));
      columns.add(Map.entry(labels.get(m) + ": paper", c -> text(paper(c, m))));
    }
    for (var column : columns) {
      List<String> texts = cells.stream().map(column.getValue()).toList();
      if (!texts.stream().allMatch(String::isEmpty)) {
        header.add(column.getKey());
        IntStream.range(0, texts.size()).forEach(r -> rows.get(r).add(texts.get(r)));
      }
    }
    return new ResultTable(header, rows);
  }

  private ResultTable test(ComparisonTable.Test test) {
    List<String> header =
        new ArrayList<>(
            List.of(
                test.first() + " less " + test.second(),
                "Batches",
                "Kappa",
                "Difference",
                "Paired p: ours",
                "p: paper"));
    List<List<String>> rows = new ArrayList<>();
    for (StudyCell cell : runs.keySet()) {
      var other = new StudyCell(test.second(), cell.batches(), cell.kappa());
      if (cell.method() != test.first() || count(other) != count(cell)) {
        continue;
      }
      for (int m = 0; m < labels.size(); m++) {
        double[] gaps = values(cell, m);
        double[] against = values(other, m);
        Arrays.setAll(gaps, r -> gaps[r] - against[r]);
        MeanAndError gap = MeanAndError.of(gaps);
        double p = gap.chance(gaps.length);
        rows.add(
            List.of(
                labels.get(m),
                String.valueOf(cell.batches()),
                StudyCell.text(cell.kappa()),
                gap.toString(),
                Double.isNaN(p) ? "" : p < 0.001 ? "<0.001" : String.format(Locale.ROOT, "%.3f", p),
                test.paper().containsKey(cell) ? test.paper().get(cell).get(m) : ""));
      }
    }
    return new ResultTable(header, rows);
  }

  private ResultTable data(List<StudyCell> cells) {
    List<List<String>> rows = new ArrayList<>();
    for (StudyCell cell : cells) {
      for (int m = 0; m < labels.size(); m++) {
        List<String> row =
            new ArrayList<>(
                List.of(
                    cell.method().toString(),
                    String.valueOf(cell.batches()),
                    StudyCell.text(cell.kappa()),
                    labels.get(m),
                    String.valueOf(count(cell))));
        for (Optional<MeanAndError> figure : List.of(ours(cell, m), paper(cell, m))) {
          row.add(figure.map(f -> ResultTable.number(f.mean())).orElse(""));
          row.add(figure.map(f -> ResultTable.number(f.error())).orElse(""));
        }
        rows.add(row);
      }
    }
    return new ResultTable(
        List.of(
            "method",
            "batches",
            "kappa",
            "measure",
            "runs",
            "mean",
            "se",
            "paper_mean",
            "paper_se"),
        rows);
  }

  /**
   * For each kappa, each measure that the paper reports against the number of batches, if that
   * varies.
   */
  private List<Chart> charts() {
    int printed =
        comparison.paper.values().stream().mapToInt(List::size).max().orElse(labels.size());
    return learners()
        .map(StudyCell::kappa)
        .distinct()
        .sorted()
        .filter(
            kappa ->
                learners()
                        .filter(c -> c.kappa() == kappa)
                        .map(StudyCell::batches)
                        .distinct()
                        .count()
                    > 1)
        .flatMap(kappa -> IntStream.range(0, printed).mapToObj(m -> chart(kappa, m)))
        .toList();
  }

  private Chart chart(double kappa, int measure) {
    String label = labels.get(measure);
    var chart = new Chart(label + ", kappa = " + StudyCell.text(kappa), "Batches", label);
    List<StudyCell> shown = learners().filter(cell -> cell.kappa() == kappa).toList();
    for (StudyMethod method : shown.stream().map(StudyCell::method).distinct().toList()) {
      List<StudyCell> cells = shown.stream().filter(cell -> cell.method() == method).toList();
      double[] x = places(cells);
      double[] y =
          cells.stream().mapToDouble(c -> MeanAndError.of(values(c, measure)).mean()).toArray();
      chart.line(method + ": ours", method.colour(), x, y);
      List<StudyCell> printed = cells.stream().filter(c -> paper(c, measure).isPresent()).toList();
      if (!printed.isEmpty()) {
        double[] theirs =
            printed.stream().mapToDouble(c -> paper(c, measure).orElseThrow().mean()).toArray();
        chart.points(method + ": paper", method.colour(), places(printed), theirs);
      }
    }
    double[] span = Arrays.stream(places(shown)).sorted().toArray();
    runs.keySet().stream()
        .filter(cell -> cell.method() == StudyMethod.RECIPE)
        .limit(1)
        .forEach(
            cell -> {
              double y = values(cell, measure)[0];
              chart.line(
                  "recipe: ours",
                  Chart.GREY,
                  new double[] {span[0], span[span.length - 1]},
                  new double[] {y, y});
            });
    return chart;
  }

  private static double[] places(List<StudyCell> cells) {
    return cells.stream().mapToDouble(StudyCell::batches).toArray();
  }

  private Stream<StudyCell> learners() {
    return runs.keySet().stream().filter(cell -> cell.method().learns());
  }

  private int count(StudyCell cell) {
    return runs.getOrDefault(cell, List.of()).size();
  }

  private String name(StudyCell cell) {
    String theirs = comparison.paperNames.getOrDefault(cell.method(), cell.method().toString());
    return cell.method()
        + (theirs.equalsIgnoreCase(cell.method().toString()) ? "" : " (" + theirs + ")");
  }

  private static String text(Optional<MeanAndError> figure) {
    return figure.map(MeanAndError::toString).orElse("");
  }
}
