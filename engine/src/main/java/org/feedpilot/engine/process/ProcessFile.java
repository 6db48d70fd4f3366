package org.feedpilot.engine.process;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.equation.Scope;
import org.feedpilot.engine.equation.Simplifier;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.kinetics.KineticsReader;
import org.feedpilot.engine.kinetics.Variables;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.layout.Source;
import org.feedpilot.engine.layout.Source.SourceRole;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.series.SeriesReader;

/** Reads a process file. Whatever is wrong in it is refused by file and line. */
public final class ProcessFile {
  private static final int FORMAT = 2;
  private static final int MOST_VARIABLES = 200;
  private static final double CONFIDENCE = 0.9;

  private final Node root;
  final List<String> stateNames;
  final List<String> actionNames;
  final Optional<Vessel> vessel;
  final List<State> states;
  final List<Action> actions;
  final List<Measurement> measurements;
  final StageSchedule schedule;

  ProcessFile(Node root) {
    root.allow(
        "format",
        "name",
        "time",
        "stages",
        "states",
        "actions",
        "measurements",
        "vessel",
        "reward",
        "scores",
        "confidence",
        "network",
        "balance",
        "kinetics",
        "data");
    root.format(FORMAT);
    this.root = root;
    Set<String> taken = new HashSet<>(Set.of("time", "batch"));
    this.stateNames = names(root.get("states"), taken);
    this.actionNames = names(root.get("actions"), taken);
    this.vessel = root.find("vessel").map(this::vessel);
    this.states = IntStream.range(0, stateNames.size()).mapToObj(this::state).toList();
    this.actions = IntStream.range(0, actionNames.size()).mapToObj(this::action).toList();
    this.measurements = measurements(taken);
    vessel.ifPresent(this::requireFillable);
    vessel.ifPresent(this::requireSmallSample);
    this.schedule = StageSchedule.read(root, stateNames, actionNames);
  }

  public static Bioprocess read(Path file) {
    return of(Node.read(file));
  }

  /** Reads YAML text; {@code source} names it in errors. */
  public static Bioprocess parse(String text, String source) {
    return of(Node.parse(text, source));
  }

  /** The process that a tree describes. */
  public static Bioprocess of(Node root) {
    return new Bioprocess(root);
  }

  /** The process that a {@link Bioprocess#definition}, perhaps edited, describes. */
  public static Bioprocess of(Map<String, Object> definition) {
    return of(Node.parseJson(Json.pretty(definition), "process " + definition.get("name")));
  }

  /** Names differ by more than their case, because tables' headings are matched without it. */
  private static List<String> names(Node section, Set<String> taken) {
    Map<String, Node> entries = section.entries();
    if (entries.isEmpty() || entries.size() > MOST_VARIABLES) {
      throw section.error("there are " + entries.size() + ". Give from 1 to 200.");
    }
    entries.forEach(
        (name, node) -> {
          Scope.requireName(name, node);
          if (!taken.add(name.toLowerCase(Locale.ROOT))) {
            throw node.error("this name is taken, whatever its letter case. Choose another.");
          }
        });
    return List.copyOf(entries.keySet());
  }

  private List<Measurement> measurements(Set<String> taken) {
    if (root.entries("measurements").isEmpty()) {
      return List.of();
    }
    Node section = root.get("measurements");
    return names(section, taken).stream()
        .map(name -> VariableReader.measurement(name, section.get(name)))
        .toList();
  }

  private Vessel vessel(Node node) {
    node.allow("volume", "capacity", "feeds", "sample");
    return new Vessel(
        stateNames.indexOf(node.get("volume").oneOf(stateNames)),
        node.get("capacity").positive(),
        node.get("feeds").items().stream()
            .map(feed -> actionNames.indexOf(feed.oneOf(actionNames)))
            .distinct()
            .toList(),
        node.find("sample").map(Node::number).orElse(0.0));
  }

  private void requireSmallSample(Vessel vessel) {
    State volume = states.get(vessel.volume());
    if (vessel.sample() < 0 || (vessel.sample() > 0 && vessel.sample() >= volume.start())) {
      throw root.get("vessel")
          .get("sample")
          .error(
              "a sample must be 0 or more, and less than the %s %s that the vessel starts with. Give it in %2$s."
                  .formatted(Numbers.text(volume.start()), volume.unit()));
    }
  }

  /** The guard adds the feeds to the volume with no conversion, and must be able to stop them. */
  private void requireFillable(Vessel vessel) {
    String volume = states.get(vessel.volume()).unit();
    for (int j : vessel.feeds()) {
      Action feed = actions.get(j);
      Node node = root.get("actions").get(feed.name());
      Unit wanted = feed.dose() ? Unit.of(volume) : Unit.of(volume).perHour();
      double factor = Unit.of(feed.unit()).to(wanted).map(c -> c.apply(1)).orElse(1.0);
      boolean doseAsRate = feed.dose() && Unit.converts(feed.unit(), "L/h");
      if (Math.abs(factor - 1) > 1e-9 || doseAsRate) {
        String cure =
            "Give it in "
                + volume
                + (feed.dose() ? "" : "/h")
                + ", and convert your files' column under data.";
        throw node.get("unit")
            .error("it fills a vessel that is measured in " + volume + ". " + cure);
      }
      if (feed.min() > 0) {
        throw node.get("min").error("a feed that fills the vessel must be able to stop. Write 0.");
      }
    }
  }

  private State state(int i) {
    double capacity =
        vessel.filter(v -> v.volume() == i).map(Vessel::capacity).orElse(Double.POSITIVE_INFINITY);
    String name = stateNames.get(i);
    return VariableReader.state(name, root.get("states").get(name), capacity);
  }

  private Action action(int j) {
    boolean fills = vessel.filter(v -> v.feeds().contains(j)).isPresent();
    String name = actionNames.get(j);
    return VariableReader.action(name, root.get("actions").get(name), fills);
  }

  Reward reward(Node expression, double hourlyCost) {
    return new Reward(expression, hourlyCost, states, actions, schedule);
  }

  Map<String, Reward> scores() {
    Map<String, Reward> scores = new LinkedHashMap<>();
    root.entries("scores")
        .forEach(
            (name, node) -> {
              Scope.requireName(name, node);
              scores.put(name, reward(node, 0));
            });
    return Collections.unmodifiableMap(scores);
  }

  double confidence() {
    double confidence = root.find("confidence").map(Node::fraction).orElse(CONFIDENCE);
    if (confidence < 0.5 || confidence > 0.99) {
      throw root.get("confidence").error("give a probability from 50% to 99%.");
    }
    return confidence;
  }

  /** A state that {@code network} does not list has every variable as a parent. */
  int[][] parents() {
    List<String> names = Stream.concat(stateNames.stream(), actionNames.stream()).toList();
    Map<String, Node> network = root.entries("network", stateNames);
    int[][] parents = new int[states.size()][];
    for (int i = 0; i < parents.length; i++) {
      Node listed = network.get(stateNames.get(i));
      Stream<String> chosen =
          listed == null ? names.stream() : listed.items().stream().map(it -> it.oneOf(names));
      parents[i] =
          IntStream.concat(IntStream.of(i), chosen.mapToInt(names::indexOf))
              .distinct()
              .sorted()
              .toArray();
    }
    return parents;
  }

  Optional<Balance> balance() {
    Optional<Node> balance = root.find("balance");
    if (balance.isPresent() && root.find("stages").isPresent()) {
      throw balance
          .get()
          .error("a balance describes one culture. Use time and conditions in place of stages.");
    }
    Optional<Balance> read = balance.map(new BalanceReader(states, actionNames, vessel)::read);
    IntStream.range(0, actions.size())
        .filter(j -> actions.get(j).dose())
        .forEach(this::requirePlace);
    return read;
  }

  /** A dose acts only through the balance. */
  private void requirePlace(int dose) {
    String name = actionNames.get(dose);
    if (root.find("balance").filter(it -> it.entries("feeds").containsKey(name)).isEmpty()) {
      throw root.get("actions")
          .get(name)
          .error(
              "this dose has no place in the balance. Say under balance.feeds what it holds, as in \"%1$s: {%2$s: 500}\". For water, write \"%1$s: {}\" there and add it to vessel.feeds."
                  .formatted(name, stateNames.get(Math.min(1, states.size() - 1))));
    }
    Stream.of("rates", "derivatives", "measurements")
        .flatMap(
            key -> root.find("kinetics").stream().flatMap(it -> it.entries(key).values().stream()))
        .filter(equation -> Simplifier.namesIn(equation.text()).contains(name))
        .findFirst()
        .ifPresent(
            equation -> {
              throw equation.error(
                  name
                      + " is a dose, and the balance already adds what it holds. Take it out of the equation.");
            });
  }

  /** What a batch may have its own values of, by name, with the file's. */
  Map<String, Series> conditions(Optional<Balance> balance) {
    Map<String, Series> conditions = new LinkedHashMap<>();
    root.find("kinetics")
        .ifPresent(
            kinetics -> {
              kinetics
                  .entries("constants")
                  .forEach((name, value) -> conditions.put(name, Series.constant(value.number())));
              kinetics
                  .entries("inputs")
                  .forEach((name, table) -> conditions.put(name, SeriesReader.read(table)));
            });
    balance.ifPresent(
        it -> {
          conditions.putAll(it.conditions());
          for (int j = 0; j < actions.size(); j++) {
            for (int i = 0; i < states.size(); i++) {
              if (it.contents()[j][i] > 0) {
                conditions.put(
                    Balance.contentName(states.get(i), actions.get(j)),
                    Series.constant(it.contents()[j][i]));
              }
            }
          }
        });
    stateNames.forEach(conditions::remove);
    actionNames.forEach(conditions::remove);
    measurements.forEach(it -> conditions.remove(it.name()));
    return Collections.unmodifiableMap(conditions);
  }

  /** The cost of each hour of a batch. */
  double hourlyCost() {
    Optional<Node> cost = root.find("time").flatMap(time -> time.find("cost"));
    return cost.map(Node::positive).orElse(0.0);
  }

  /** Constants are compiled in, unless they are to be {@code adjustable}. */
  Optional<Kinetics> kinetics(boolean adjustable) {
    Optional<Node> shared = root.find("kinetics");
    List<Node> stages = new ArrayList<>(root.items("stages", stage -> stage));
    if (shared.isEmpty() && stages.stream().noneMatch(ProcessFile::hasEquations)) {
      return Optional.empty();
    }
    if (stages.isEmpty()) {
      stages.add(shared.orElseThrow());
    } else if (shared.filter(ProcessFile::hasEquations).isPresent()) {
      throw shared.get().error("each stage has its own derivatives. Move these to their stage.");
    }
    var variables =
        new Variables(
            stateNames,
            states.stream().mapToDouble(State::floor).toArray(),
            states.stream().mapToDouble(ProcessFile::scale).toArray(),
            actionNames);
    var reader =
        new KineticsReader(shared.orElseGet(() -> Node.parse("{}", "")), variables, adjustable);
    for (int k = 0; k < stages.size(); k++) {
      Stage stage = schedule.stages().get(k);
      reader.stage(stages.get(k), stage.states(), stage.end());
    }
    reader.measurements(measurements.stream().map(Measurement::name).toList());
    return Optional.of(reader.kinetics());
  }

  /** A state's typical size: its start or, if that is zero, a limit, or else 1. */
  private static double scale(State state) {
    return DoubleStream.of(state.start(), state.max(), state.min())
        .map(Math::abs)
        .filter(size -> size > 0 && Double.isFinite(size))
        .findFirst()
        .orElse(1);
  }

  private static boolean hasEquations(Node stage) {
    return stage.find("derivatives").isPresent() || stage.find("updates").isPresent();
  }

  Layout layout(Map<String, Series> conditions) {
    Map<String, String> units = new HashMap<>();
    root.find("balance")
        .ifPresent(
            balance ->
                balance
                    .entries("conditions")
                    .forEach(
                        (name, node) ->
                            Optional.of(node)
                                .filter(Node::isMap)
                                .flatMap(it -> it.find("unit"))
                                .ifPresent(unit -> units.put(name, unit.text()))));
    List<Source> variables = new ArrayList<>();
    for (State state : states) {
      variables.add(Source.plain(state.name(), SourceRole.STATE, state.unit()));
      actions.forEach(feed -> units.put(Balance.contentName(state, feed), state.unit()));
    }
    actions.forEach(
        it ->
            variables.add(
                Source.plain(
                    it.name(), it.dose() ? SourceRole.DOSE : SourceRole.SETTING, it.unit())));
    measurements.forEach(
        it -> variables.add(Source.plain(it.name(), SourceRole.MEASUREMENT, it.unit())));
    conditions
        .keySet()
        .forEach(
            name ->
                variables.add(
                    Source.plain(name, SourceRole.CONDITION, units.getOrDefault(name, ""))));
    if (vessel.isPresent()
        && variables.stream().noneMatch(it -> it.name().equalsIgnoreCase("sample"))) {
      variables.add(
          Source.plain("sample", SourceRole.SAMPLE, states.get(vessel.get().volume()).unit()));
    }
    return Layout.read(root.find("data"), variables);
  }
}
