package org.feedpilot.sandbox.published;

import static org.feedpilot.engine.numerics.Statistics.values;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.process.Reward;
import org.feedpilot.engine.report.Chart;
import org.feedpilot.engine.report.TableBuilder;
import org.feedpilot.engine.simulation.SimulatedBatch;

/** A comparison's scored batches as tables and charts, with the paper's figures beside them. */
final class Scores {
  private record Score(StudyCell cell, int measure) {}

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
    List<TableBuilder<?>> tables = new ArrayList<>(List.of(table(List.copyOf(runs.keySet()))));
    comparison.tests.stream().map(this::test).filter(t -> !t.rows().isEmpty()).forEach(tables::add);
    return new ResultSection(
        comparison.name,
        comparison.title,
        comparison.notes,
        tables,
        charts(),
        table(all.stream().filter(cell -> !runs.containsKey(cell)).toList()),
        data(all.stream()));
  }

  private double[] scored(StudyCell cell, int measure) {
    Reward reward = measures.get(measure);
    return values(
        runs.getOrDefault(cell, List.of()), it -> reward.value(it.states(), it.actions()));
  }

  private Optional<MeanAndError> ours(StudyCell cell, int measure) {
    return runs.containsKey(cell)
        ? Optional.of(MeanAndError.of(scored(cell, measure)))
        : Optional.empty();
  }

  private Optional<MeanAndError> paper(StudyCell cell, int measure) {
    return comparison.paper.getOrDefault(cell, List.of()).stream().skip(measure).findFirst();
  }

  /** It has only the columns that hold something. */
  private TableBuilder<StudyCell> table(List<StudyCell> cells) {
    var table =
        new TableBuilder<>(cells)
            .optionalColumn("Method", this::name)
            .optionalColumn("Batches", c -> c.batches() == 0 ? "" : String.valueOf(c.batches()))
            .optionalColumn("Kappa", c -> c.batches() == 0 ? "" : StudyCell.text(c.kappa()))
            .optionalColumn("Runs", c -> runs.containsKey(c) ? String.valueOf(count(c)) : "");
    for (int k = 0; k < labels.size(); k++) {
      int m = k;
      table.optionalColumn(labels.get(m) + ": ours", c -> text(ours(c, m)));
      table.optionalColumn(labels.get(m) + ": paper", c -> text(paper(c, m)));
    }
    return table;
  }

  private TableBuilder<Score> test(ComparisonTable.PairedTest test) {
    Stream<StudyCell> paired =
        runs.keySet().stream()
            .filter(c -> c.method() == test.first() && count(test.partner(c)) == count(c));
    return new TableBuilder<>(scores(paired))
        .column(test.first() + " less " + test.second(), s -> labels.get(s.measure))
        .column("Batches", s -> s.cell.batches())
        .column("Kappa", s -> StudyCell.text(s.cell.kappa()))
        .column("Difference", s -> difference(test, s))
        .column("Paired p: ours", s -> pValue(difference(test, s).pValue(count(s.cell))))
        .column("p: paper", s -> test.printed(s.cell, s.measure));
  }

  private MeanAndError difference(ComparisonTable.PairedTest test, Score score) {
    double[] differences = scored(score.cell, score.measure);
    double[] against = scored(test.partner(score.cell), score.measure);
    Arrays.setAll(differences, r -> differences[r] - against[r]);
    return MeanAndError.of(differences);
  }

  private static String pValue(double p) {
    return Double.isNaN(p) ? "" : p < 0.001 ? "<0.001" : String.format(Locale.ROOT, "%.3f", p);
  }

  private TableBuilder<Score> data(Stream<StudyCell> cells) {
    return StudyCell.table(scores(cells), Score::cell)
        .column("measure", s -> labels.get(s.measure))
        .column("runs", s -> count(s.cell))
        .column("mean", s -> number(ours(s.cell, s.measure).map(MeanAndError::mean)))
        .column("se", s -> number(ours(s.cell, s.measure).map(MeanAndError::error)))
        .column("paper_mean", s -> number(paper(s.cell, s.measure).map(MeanAndError::mean)))
        .column("paper_se", s -> number(paper(s.cell, s.measure).map(MeanAndError::error)));
  }

  private List<Score> scores(Stream<StudyCell> cells) {
    return cells
        .flatMap(c -> IntStream.range(0, labels.size()).mapToObj(m -> new Score(c, m)))
        .toList();
  }

  private static String number(Optional<Double> value) {
    return value.map(ResultSection::number).orElse("");
  }

  /** For each kappa, each of the paper's measures against the number of batches, if that varies. */
  private List<Chart> charts() {
    int printed =
        comparison.paper.values().stream().mapToInt(List::size).max().orElse(labels.size());
    return learners()
        .map(StudyCell::kappa)
        .distinct()
        .sorted()
        .filter(this::batchesVary)
        .flatMap(kappa -> IntStream.range(0, printed).mapToObj(m -> chart(kappa, m)))
        .toList();
  }

  private boolean batchesVary(double kappa) {
    return learners().filter(c -> c.kappa() == kappa).map(StudyCell::batches).distinct().count()
        > 1;
  }

  private Chart chart(double kappa, int measure) {
    String label = labels.get(measure);
    var chart = new Chart(label + ", kappa = " + StudyCell.text(kappa), "Batches", label);
    List<StudyCell> shown = learners().filter(cell -> cell.kappa() == kappa).toList();
    for (StudyMethod method : shown.stream().map(StudyCell::method).distinct().toList()) {
      List<StudyCell> cells = shown.stream().filter(cell -> cell.method() == method).toList();
      double[] x = values(cells, StudyCell::batches);
      double[] y = values(cells, c -> Statistics.mean(scored(c, measure)));
      chart.line(method + ": ours", method.colour(), x, y);
      List<StudyCell> printed = cells.stream().filter(c -> paper(c, measure).isPresent()).toList();
      if (!printed.isEmpty()) {
        double[] theirs = values(printed, c -> paper(c, measure).orElseThrow().mean());
        chart.points(
            method + ": paper", method.colour(), values(printed, StudyCell::batches), theirs);
      }
    }
    double[] x = Arrays.stream(values(shown, StudyCell::batches)).sorted().toArray();
    double[] span = {x[0], x[x.length - 1]};
    runs.keySet().stream()
        .filter(cell -> cell.method() == StudyMethod.RECIPE)
        .findFirst()
        .map(cell -> scored(cell, measure)[0])
        .ifPresent(y -> chart.line("recipe: ours", Chart.GREY, span, new double[] {y, y}));
    return chart;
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
