package org.feedpilot.sandbox.published;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeSet;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Reward;
import org.feedpilot.engine.simulation.SimulatedBatch;

/** A table that compares methods, as the study file describes it. */
final class ComparisonTable {
  /**
   * A paired test of one method against another.
   *
   * @param paper its p-values as printed, by the first method's cell and then by measure
   */
  record PairedTest(StudyMethod first, StudyMethod second, Map<StudyCell, List<String>> paper) {
    /** The second method's cell with the same batches and kappa. */
    StudyCell partner(StudyCell cell) {
      return new StudyCell(second, cell.batches(), cell.kappa());
    }

    String printed(StudyCell cell, int measure) {
      return paper.containsKey(cell) ? paper.get(cell).get(measure) : "";
    }
  }

  final String name;
  final String title;
  final List<String> notes;
  final Protocol protocol;
  final StudyDesign design;

  /** The paper reports the first few of these. */
  final Map<String, Reward> measures = new LinkedHashMap<>();

  final Map<StudyCell, List<MeanAndError>> paper = new HashMap<>();
  final Map<StudyMethod, String> paperNames = new HashMap<>();
  final List<PairedTest> tests;

  /** The actions whose profiles are plotted. */
  final List<String> profiles;

  ComparisonTable(String name, Node node, Protocol protocol) {
    node.allow(
        "title",
        "notes",
        "protocol",
        "methods",
        "batches",
        "kappa",
        "measures",
        "profiles",
        "tests",
        "paper");
    this.name = name;
    this.title = node.get("title").text();
    this.notes = node.items("notes", Node::text);
    this.protocol = protocol;
    this.design = StudyDesign.read(node);
    if (design.methods().isEmpty() || design.batches().isEmpty() || design.kappas().isEmpty()) {
      throw node.error("a table needs at least one each of methods, batches and kappa.");
    }
    node.get("measures").entries().forEach((label, x) -> measures.put(label, protocol.measure(x)));
    List<String> actions = protocol.process().actions().stream().map(Action::name).toList();
    this.profiles = node.items("profiles", action -> action.oneOf(actions));
    this.tests = node.items("tests", this::test);
    node.entries("paper", StudyMethod.names())
        .forEach((method, figures) -> readPaper(StudyMethod.named(method), figures));
  }

  List<ResultSection> run(Replications replications) {
    SortedMap<StudyCell, List<SimulatedBatch>> runs = replications.of(this);
    ResultSection scores = new Scores(this, runs).section();
    return profiles.isEmpty()
        ? List.of(scores)
        : List.of(scores, new FeedProfiles(this, runs).section());
  }

  /**
   * The chosen cells. Those that the paper has beyond the table's own are run only if no batches or
   * kappa were chosen. A method that does not learn has the paper's cells, or else one.
   */
  Set<StudyCell> cells(StudyDesign chosen) {
    StudyDesign whole = chosen.or(design);
    boolean everything = chosen.batches().isEmpty() && chosen.kappas().isEmpty();
    Set<StudyCell> cells = new TreeSet<>(StudyCell.ORDER);
    for (StudyMethod method : whole.methods()) {
      List<StudyCell> printed = paper.keySet().stream().filter(c -> c.method() == method).toList();
      if (method.learns()) {
        whole.cells(method).forEach(cells::add);
      } else if (printed.isEmpty()) {
        cells.add(new StudyCell(method, 0, Double.POSITIVE_INFINITY));
      }
      if (everything || !method.learns()) {
        cells.addAll(printed);
      }
    }
    return cells;
  }

  private void readPaper(StudyMethod method, Node node) {
    paperNames.put(method, node.allow("name", "rows").get("name").text());
    for (Node row : node.get("rows").items()) {
      List<Node> items = row.items();
      if (items.size() < 4 || items.size() % 2 != 0 || items.size() > 2 + 2 * measures.size()) {
        throw row.error("give batches, kappa, and a mean and standard error for each measure.");
      }
      List<MeanAndError> figures = new ArrayList<>();
      for (int i = 2; i < items.size(); i += 2) {
        figures.add(new MeanAndError(items.get(i).number(), items.get(i + 1).number()));
      }
      paper.put(cell(method, items), figures);
    }
  }

  private PairedTest test(Node node) {
    node.allow("method", "against", "paper");
    StudyMethod first = StudyDesign.method(node.get("method"));
    Map<StudyCell, List<String>> printed = new HashMap<>();
    for (Node row : node.items("paper", row -> row)) {
      if (row.items().size() != 2 + measures.size()) {
        throw row.error("give batches, kappa, and a p-value for each measure.");
      }
      printed.put(cell(first, row.items()), row.items().stream().skip(2).map(Node::text).toList());
    }
    return new PairedTest(first, StudyDesign.method(node.get("against")), printed);
  }

  private static StudyCell cell(StudyMethod method, List<Node> row) {
    return new StudyCell(method, StudyDesign.count(row.get(0), 1), StudyDesign.kappa(row.get(1)));
  }
}
