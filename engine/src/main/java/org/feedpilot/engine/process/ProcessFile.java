package org.feedpilot.engine.process;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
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
import org.feedpilot.engine.equation.Scope;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.kinetics.KineticsReader;
import org.feedpilot.engine.kinetics.Variables;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.layout.Unit;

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
  final StageSchedule schedule;

  ProcessFile(Node root) {
    root.allow(
        "format",
        "name",
        "time",
        "stages",
        "states",
        "actions",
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
    vessel.ifPresent(this::requireFillable);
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

  private Vessel vessel(Node node) {
    node.allow("volume", "capacity", "feeds");
    return new Vessel(
        stateNames.indexOf(node.get("volume").oneOf(stateNames)),
        node.get("capacity").positive(),
        node.get("feeds").items().stream()
            .map(feed -> actionNames.indexOf(feed.oneOf(actionNames)))
            .distinct()
            .toList());
  }

  /** The guard adds the feeds to the volume with no conversion, and must be able to stop them. */
  private void requireFillable(Vessel vessel) {
    String volume = states.get(vessel.volume()).unit();
    for (int j : vessel.feeds()) {
      Action feed = actions.get(j);
      Node node = root.get("actions").get(feed.name());
      double factor =
          Unit.of(feed.unit()).to(Unit.of(volume).perHour()).map(c -> c.apply(1)).orElse(1.0);
      if (Math.abs(factor - 1) > 1e-9) {
        String cure = "Give it in " + volume + "/h, and convert your files' column under data.";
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

  Reward reward(Node expression) {
    return new Reward(expression, states, actions, schedule);
  }

  Map<String, Reward> scores() {
    Map<String, Reward> scores = new LinkedHashMap<>();
    root.entries("scores")
        .forEach(
            (name, node) -> {
              Scope.requireName(name, node);
              scores.put(name, reward(node));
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
    return balance.map(new BalanceReader(states, actionNames, vessel)::read);
  }

  Optional<Kinetics> kinetics() {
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
    var reader = new KineticsReader(shared.orElseGet(() -> Node.parse("{}", "")), variables);
    for (int k = 0; k < stages.size(); k++) {
      Stage stage = schedule.stages().get(k);
      reader.stage(stages.get(k), stage.states(), stage.end());
    }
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

  Layout layout() {
    Map<String, String> units = new LinkedHashMap<>();
    states.forEach(state -> units.put(state.name(), state.unit()));
    actions.forEach(action -> units.put(action.name(), action.unit()));
    return Layout.read(root.find("data"), units);
  }
}
