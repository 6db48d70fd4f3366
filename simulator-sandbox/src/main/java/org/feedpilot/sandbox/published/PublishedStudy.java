package org.feedpilot.sandbox.published;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.model.Progress;

/** A study file: protocols, and tables to fill by them. Only its times differ from run to run. */
public final class PublishedStudy {
  /**
   * What to run. An empty choice leaves it to the study file.
   *
   * @param quick whether the file's {@code quick} settings stand in for each table's own
   * @param seed the first replication's; the others count up from it
   * @param lab files or folders that hold the lab's own feeds
   */
  public record Selection(
      List<String> tables, StudyDesign design, boolean quick, long seed, List<Path> lab) {}

  private static final int FORMAT = 1;

  private final String title;
  private final List<String> notes;
  private final StudyDesign usual;
  private final StudyDesign quick;

  /** By name, in the file's order: how to fill each table. */
  private final Map<String, Function<Replications, List<ResultSection>>> tables =
      new LinkedHashMap<>();

  public PublishedStudy(Path file) {
    Node root = Node.read(file);
    root.allow("format", "title", "notes", "replications", "quick", "protocols", "tables");
    root.format(FORMAT);
    title = root.get("title").text();
    notes = root.items("notes", Node::text);
    int replications = StudyDesign.count(root.get("replications"), 1);
    usual = new StudyDesign(List.of(), List.of(), List.of(), replications);
    quick = StudyDesign.read(root.get("quick").allow("batches", "kappa", "replications"));
    Map<String, Protocol> protocols = new LinkedHashMap<>();
    root.get("protocols")
        .entries()
        .forEach((name, node) -> protocols.put(name, Protocol.read(node, file)));
    root.get("tables").entries().forEach((name, node) -> addTable(name, node, protocols));
  }

  private void addTable(String name, Node node, Map<String, Protocol> protocols) {
    if (!name.matches("[a-z0-9_]{1,64}")) {
      throw node.error("a table's name becomes a file's. Use small letters, digits and _.");
    }
    Protocol protocol =
        requireNonNull(protocols.get(node.get("protocol").oneOf(protocols.keySet())));
    tables.put(
        name,
        node.find("horizons").isPresent()
            ? new TimingTable(name, node, protocol)::run
            : new ComparisonTable(name, node, protocol)::run);
  }

  /**
   * Runs the chosen cells on all cores. {@code remarks} gets the notes on repairs to the lab's
   * files.
   */
  public StudyResults run(Selection selection, Progress progress, Consumer<String> remarks) {
    Set<String> names = tables.keySet();
    for (String name : selection.tables()) {
      if (!names.contains(name)) {
        throw new InputException(
            "There is no table " + Documents.quote(name) + ". " + Spelling.hint(name, names));
      }
    }
    if (selection.design().methods().contains(StudyMethod.LAB) && selection.lab().isEmpty()) {
      throw new InputException(
          "The method lab replays the lab's feeds. Give their files with --lab.");
    }
    StudyDesign chosen = selection.design().or(selection.quick() ? quick.or(usual) : usual);
    var run = new Replications(selection, chosen, progress, remarks, new HashMap<>());
    List<ResultSection> sections = new ArrayList<>();
    for (var table : tables.entrySet()) {
      if (selection.tables().isEmpty() || selection.tables().contains(table.getKey())) {
        sections.addAll(table.getValue().apply(run));
      }
    }
    List<String> preface = new ArrayList<>(notes);
    preface.add(
        "This run: %s replications of each method that learns, with seeds from %s up. Figures are means, with standard errors in brackets."
            .formatted(chosen.replications(), selection.seed()));
    return new StudyResults(title, preface, sections);
  }
}
