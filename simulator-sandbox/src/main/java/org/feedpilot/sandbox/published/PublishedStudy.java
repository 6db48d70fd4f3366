package org.feedpilot.sandbox.published;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.function.Consumer;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.simulation.SimulatedBatch;

/** A study file: protocols, and tables to fill by them. Only its times differ from run to run. */
public final class PublishedStudy {
  private static final int FORMAT = 1;

  private final String title;
  private final List<String> notes;
  private final StudyDesign usual;
  private final StudyDesign quick;
  private final List<String> names;
  private final Map<String, ComparisonTable> comparisons = new HashMap<>();
  private final Map<String, TimingTable> timings = new HashMap<>();

  private PublishedStudy(Path file) {
    Node root =
        Node.read(file)
            .allow("format", "title", "notes", "replications", "quick", "protocols", "tables");
    root.format(FORMAT);
    title = root.get("title").text();
    notes = root.items("notes", Node::text);
    usual =
        new StudyDesign(
            List.of(), List.of(), List.of(), StudyDesign.count(root.get("replications"), 1));
    quick = StudyDesign.read(root.get("quick").allow("batches", "kappa", "replications"));
    Map<String, Protocol> protocols = new LinkedHashMap<>();
    root.get("protocols")
        .entries()
        .forEach((name, node) -> protocols.put(name, Protocol.read(node, file)));
    Map<String, Node> tables = root.get("tables").entries();
    names = List.copyOf(tables.keySet());
    tables.forEach(
        (name, node) -> {
          if (!name.matches("[a-z0-9_]{1,64}")) {
            throw node.error("a table's name becomes a file's. Use small letters, digits and _.");
          }
          Protocol protocol =
              Objects.requireNonNull(protocols.get(node.get("protocol").oneOf(protocols.keySet())));
          if (node.find("horizons").isPresent()) {
            timings.put(name, new TimingTable(name, node, protocol));
          } else {
            comparisons.put(name, new ComparisonTable(name, node, protocol));
          }
        });
  }

  public static PublishedStudy read(Path file) {
    return new PublishedStudy(file);
  }

  /**
   * Runs the chosen cells on all cores. {@code remarks} gets the notes on repairs to the lab's
   * files.
   */
  public StudyResults run(Selection selection, Progress progress, Consumer<String> remarks) {
    for (String name : selection.tables()) {
      if (!names.contains(name)) {
        throw new InputException(
            "There is no table " + Documents.quote(name) + ". " + Spelling.hint(name, names));
      }
    }
    if (selection.methods().contains(StudyMethod.LAB) && selection.lab().isEmpty()) {
      throw new InputException(
          "The method lab replays the lab's feeds. Give their files with --lab.");
    }
    StudyDesign chosen =
        new StudyDesign(
                selection.methods(),
                selection.batches(),
                selection.kappas(),
                selection.replications().orElse(0))
            .or(selection.quick() ? quick : StudyDesign.NONE)
            .or(usual);
    var replications = new Replications(selection, chosen, progress, remarks);
    List<ResultSection> sections = new ArrayList<>();
    for (String name : names) {
      if (!selection.tables().isEmpty() && !selection.tables().contains(name)) {
        continue;
      }
      TimingTable timing = timings.get(name);
      ComparisonTable comparison = comparisons.get(name);
      if (timing != null) {
        sections.add(timing.run(chosen, selection.seed(), progress));
      } else if (comparison != null) {
        SortedMap<StudyCell, List<SimulatedBatch>> runs = replications.of(comparison);
        sections.add(new Scores(comparison, runs).section());
        if (!comparison.profiles.isEmpty()) {
          sections.add(new FeedProfiles(comparison, runs).section());
        }
      }
    }
    List<String> preface = new ArrayList<>(notes);
    preface.add(
        "This run: %s replications of each method that learns, with seeds from %s up. Figures are means, with standard errors in brackets."
            .formatted(chosen.replications(), selection.seed()));
    return new StudyResults(title, preface, sections);
  }
}
