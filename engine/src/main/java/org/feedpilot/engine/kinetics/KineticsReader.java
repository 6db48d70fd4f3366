package org.feedpilot.engine.kinetics;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.equation.Graph;
import org.feedpilot.engine.equation.Scope;
import org.feedpilot.engine.equation.Term;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.series.SeriesReader;

/** Reads the process file's {@code kinetics}: first what stages share, then each stage. */
public final class KineticsReader {
  private static final double UNCERTAINTY = 0.3;
  private static final double REMAINDER = 0.1;
  private static final int MOST_NAMES = 500;

  private final Node root;
  private final Variables variables;
  private final Scope scope = new Scope();
  private final Graph graph = scope.graph();
  private final List<Parameter> parameters = new ArrayList<>();
  private final List<TabulatedInput> tables = new ArrayList<>();
  private final Map<String, Term> rates = new LinkedHashMap<>();
  private final List<Node> ratePlaces = new ArrayList<>();
  private final List<Equations> stages = new ArrayList<>();
  private final Map<String, MeasurementEquation> measurements = new LinkedHashMap<>();
  private final int firstDrift;
  private final int firstRate;
  private final int clock;
  private final double remainder;

  /** Constants are compiled in, unless they are to be {@code adjustable} like tabulated inputs. */
  public KineticsReader(Node kinetics, Variables variables, boolean adjustable) {
    kinetics.allow(
        "constants", "parameters", "inputs", "rates", "derivatives", "measurements", "remainder");
    this.root = kinetics;
    this.remainder = kinetics.find("remainder").map(Node::fraction).orElse(REMAINDER);
    this.variables = variables;
    int n = variables.states().size();
    this.firstDrift = n + variables.actions().size();
    this.firstRate = firstDrift + n + section(kinetics, "parameters").size();
    this.clock = firstRate + section(kinetics, "rates").size();
    for (int i = 0; i < firstDrift; i++) {
      scope.input(i < n ? variables.states().get(i) : variables.actions().get(i - n), i);
    }
    scope.input("time", clock);
    section(kinetics, "constants")
        .forEach(
            (name, node) -> {
              if (adjustable) {
                define(new TabulatedInput(name, Series.constant(node.number()), false), node);
              } else {
                scope.define(name, graph.constant(node.number()), node);
              }
            });
    section(kinetics, "parameters").forEach(this::parameter);
    section(kinetics, "inputs").forEach(this::table);
    section(kinetics, "rates").forEach(this::rate);
  }

  /**
   * Adds the stage that runs until {@code end}. Its {@code derivatives} must cover the states that
   * are {@code present}; its {@code updates} may leave some as they are.
   */
  public void stage(Node stage, List<String> present, double end) {
    Optional<Node> updates = stage.find("updates");
    if (updates.isPresent() && stage.find("derivatives").isPresent()) {
      throw stage.error("a stage has derivatives or updates, not both. Split it in two.");
    }
    boolean discrete = updates.isPresent();
    double hours = end - (stages.isEmpty() ? 0 : stages.get(stages.size() - 1).end);
    Node section = updates.orElseGet(() -> stage.get("derivatives")).allow(present);
    List<Term> written = new ArrayList<>(rates.values());
    List<Node> places = new ArrayList<>(ratePlaces);
    List<Term> values = new ArrayList<>();
    for (int i = 0; i < variables.states().size(); i++) {
      String name = variables.states().get(i);
      Optional<Node> equation =
          present.contains(name) && !discrete ? Optional.of(section.get(name)) : section.find(name);
      Term term = equation.map(scope::parse).orElse(discrete ? graph.input(i) : graph.constant(0));
      written.add(term);
      places.add(equation.orElse(section));
      values.add(
          equation.isEmpty()
              ? term
              : drifting(term, i, discrete ? term : graph.input(i), discrete ? hours : 1));
    }
    stages.add(new Equations(end, discrete, graph.copy(), values, written, places, slots()));
  }

  /** Adds the equations that the file has for any of these measurements. */
  public void measurements(List<String> declared) {
    section(root, "measurements")
        .forEach(
            (name, equation) -> {
              if (!declared.contains(name)) {
                throw equation.error(
                    Documents.quote(name)
                        + " is not a measurement. Add it, with its unit, to the measurements at the file's top level.");
              }
              Term term = scope.parse(equation);
              measurements.put(name, new MeasurementEquation(graph.copy(), term, clock));
            });
  }

  public Kinetics kinetics() {
    List<Rate> named = new ArrayList<>();
    rates.forEach((name, term) -> named.add(new Rate(name, inputsOf(term))));
    return new Kinetics(
        slots(),
        parameters,
        named,
        tables,
        stages,
        measurements,
        remainder,
        /* atMidpoint= */ false);
  }

  /** In a kernel, the kinetics' inputs stand between the states and the time. */
  private Set<Integer> inputsOf(Term term) {
    int n = variables.states().size();
    return graph
        .inputsOf(term)
        .filter(slot -> slot >= n && slot < clock)
        .mapToObj(slot -> slot - n)
        .collect(Collectors.toUnmodifiableSet());
  }

  private KernelLayout slots() {
    return new KernelLayout(variables, clock, tables.size());
  }

  /** A state that can be negative drifts in proportion to its typical size, not to itself. */
  private Term drifting(Term term, int state, Term level, double hours) {
    Term size = variables.floors()[state] == 0 ? level : graph.constant(variables.scales()[state]);
    return graph.add(
        term,
        graph.multiply(
            graph.input(firstDrift + state), graph.multiply(graph.constant(hours), size)));
  }

  private void parameter(String name, Node node) {
    scope.define(
        name, graph.input(firstDrift + variables.states().size() + parameters.size()), node);
    parameters.add(
        node.isMap()
            ? new Parameter(
                name,
                node.allow("value", "unit", "uncertainty", "spread")
                    .find("unit")
                    .map(Node::text)
                    .orElse(""),
                node.get("value").number(),
                node.find("uncertainty").map(Node::fraction).orElse(UNCERTAINTY),
                node.find("spread").map(Node::fraction).orElse(0.0))
            : new Parameter(name, "", node.number(), UNCERTAINTY, 0));
  }

  private void table(String name, Node node) {
    node.allow("unit", "times", "values", "interpolate");
    boolean interpolated = node.find("interpolate").map(Node::flag).orElse(false);
    define(new TabulatedInput(name, SeriesReader.read(node), interpolated), node);
  }

  private void define(TabulatedInput table, Node place) {
    int level = clock + 1 + 2 * tables.size();
    Term slope = table.interpolated() ? graph.input(level + 1) : graph.constant(0);
    scope.define(
        table.name(),
        graph.add(graph.input(level), graph.multiply(slope, graph.input(clock))),
        place);
    tables.add(table);
  }

  private void rate(String name, Node node) {
    Term term = graph.multiply(graph.input(firstRate + rates.size()), scope.parse(node));
    scope.define(name, term, node);
    rates.put(name, term);
    ratePlaces.add(node);
  }

  private static Map<String, Node> section(Node kinetics, String key) {
    Map<String, Node> entries = kinetics.find(key).map(Node::entries).orElse(Map.of());
    if (entries.size() > MOST_NAMES) {
      throw kinetics.get(key).error("there are more than " + MOST_NAMES + ". Merge some.");
    }
    return entries;
  }
}
