package org.feedpilot.engine.process;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.series.Series;
import org.jspecify.annotations.Nullable;

/**
 * A process, as its file describes it. Threads may share it.
 *
 * <p>Every vector holds all states, or all actions, in the file's order. A stage uses some of them:
 * outside its stages a state keeps its value, and an action is idle.
 */
public final class Bioprocess {
  private final Node root;
  private final String name;
  private final List<State> states;
  private final List<Action> actions;
  private final List<Measurement> measurements;
  private final List<String> sensorNames;
  private final List<String> stateNames;
  private final List<String> actionNames;
  private final Optional<Vessel> vessel;
  private final StageSchedule schedule;
  private final Reward reward;
  private final Map<String, Reward> scores;
  private final double confidence;
  private final int[][] parents;
  private final Optional<Balance> balance;
  private final Optional<Kinetics> kinetics;
  private final Map<String, Series> conditions;
  private final Layout layout;
  private final String hash;

  /** The kinetics with their constants as inputs, once a batch has needed them. */
  private final AtomicReference<Kinetics> adjustable;

  Bioprocess(Node root) {
    var file = new ProcessFile(root);
    this.root = root;
    this.name = Documents.printable(root.get("name").text());
    this.states = file.states;
    this.actions = file.actions;
    this.measurements = file.measurements;
    this.sensorNames =
        Stream.concat(file.stateNames.stream(), measurements.stream().map(Measurement::name))
            .toList();
    this.stateNames = file.stateNames;
    this.actionNames = file.actionNames;
    this.vessel = file.vessel;
    this.schedule = file.schedule;
    this.reward = file.reward(root.get("reward"), file.hourlyCost());
    this.scores = file.scores();
    this.confidence = file.confidence();
    this.parents = file.parents();
    this.balance = file.balance();
    this.kinetics = file.kinetics(false);
    this.adjustable = new AtomicReference<>();
    this.conditions = file.conditions(balance);
    this.layout = file.layout(conditions);
    this.hash = Documents.sha256(Json.line(definition()));
  }

  private Bioprocess(
      Bioprocess other, Map<String, Series> conditions, Optional<Kinetics> kinetics) {
    this.root = other.root;
    this.name = other.name;
    this.states = other.states;
    this.actions = other.actions;
    this.measurements = other.measurements;
    this.sensorNames = other.sensorNames;
    this.stateNames = other.stateNames;
    this.actionNames = other.actionNames;
    this.vessel = other.vessel;
    this.schedule = other.schedule;
    this.reward = other.reward;
    this.scores = other.scores;
    this.confidence = other.confidence;
    this.parents = other.parents;
    this.balance = other.balance;
    this.adjustable = other.adjustable;
    this.layout = other.layout;
    this.hash = other.hash;
    this.conditions = conditions;
    this.kinetics = kinetics;
  }

  public String name() {
    return name;
  }

  public List<State> states() {
    return states;
  }

  public List<Action> actions() {
    return actions;
  }

  public List<Measurement> measurements() {
    return measurements;
  }

  /** The states, and then the measurements. */
  public List<Sensor> sensors() {
    return Stream.<Sensor>concat(states.stream(), measurements.stream()).toList();
  }

  /** The names of the {@link #sensors}. */
  public List<String> sensorNames() {
    return sensorNames;
  }

  public Optional<Vessel> vessel() {
    return vessel;
  }

  public Grid grid() {
    return schedule.grid();
  }

  public List<Stage> stages() {
    return schedule.stages();
  }

  /** What training maximises. */
  public Reward reward() {
    return reward;
  }

  /** Other figures to report of a batch, by name. */
  public Map<String, Reward> scores() {
    return scores;
  }

  /** The probability with which each operating limit is to hold through a whole batch. */
  public double confidence() {
    return confidence;
  }

  public Optional<Balance> balance() {
    return balance;
  }

  public Optional<Kinetics> kinetics() {
    return kinetics;
  }

  /**
   * Whether a sample is drawn to measure this state: any but the volume, if samples have a volume.
   */
  public boolean isAssayed(int state) {
    return state < states().size()
        && vessel().filter(it -> it.sample() > 0 && it.volume() != state).isPresent();
  }

  /** Whether it has doses, or samples that count. */
  public boolean hasJumps() {
    return vessel.filter(it -> it.sample() > 0).isPresent()
        || actions.stream().anyMatch(Action::dose);
  }

  /** Whether this action fills the vessel. */
  public boolean fills(int action) {
    return vessel.isPresent() && vessel.get().feeds().contains(action);
  }

  /** The volume that these actions add in so many hours, with each dose given once. */
  public double added(double[] values, double hours) {
    return IntStream.range(0, actions.size())
        .filter(this::fills)
        .mapToDouble(j -> values[j] * (actions.get(j).dose() ? 1 : hours))
        .sum();
  }

  /** Whether any dose holds this state. */
  public boolean isDosed(int state) {
    return IntStream.range(0, actions.size())
        .anyMatch(j -> actions.get(j).dose() && content(j, state, 0) > 0);
  }

  /**
   * What a batch may have its own values of, by name: the balance's conditions, each feed's {@link
   * Balance#contentName contents}, and the kinetics' inputs and constants.
   */
  public Map<String, Series> conditions() {
    return conditions;
  }

  /** How much of a state a feed holds at this hour. */
  public double content(int action, int state, double hours) {
    double stated = balance.map(it -> it.contents()[action][state]).orElse(0.0);
    Series own =
        stated > 0
            ? conditions.get(Balance.contentName(states.get(state), actions.get(action)))
            : null;
    return own == null ? stated : own.held(hours);
  }

  /**
   * The process of a batch with its own values of some {@link #conditions}. Its definition stays
   * the file's.
   */
  public Bioprocess under(Map<String, Series> own) {
    if (own.isEmpty()) {
      return this;
    }
    Map<String, Series> all = new LinkedHashMap<>(conditions);
    own.forEach(all::replace);
    Optional<Kinetics> changed =
        kinetics.map(
            unused ->
                adjustable
                    .updateAndGet(
                        known ->
                            known != null
                                ? known
                                : new ProcessFile(root).kinetics(true).orElseThrow())
                    .under(own));
    return new Bioprocess(this, Collections.unmodifiableMap(all), changed);
  }

  /** How users' tables name and scale the variables. */
  public Layout layout() {
    return layout;
  }

  /** The SHA-256 of the {@link #definition}. */
  public String hash() {
    return hash;
  }

  /** A new copy of the file's tree, less its comments and its {@code data} section. */
  public Map<String, Object> definition() {
    Map<String, Object> definition = definitionWithLayout();
    definition.remove("data");
    return definition;
  }

  /**
   * The {@link #definition} and the {@code data} section, which is needed to read a lab's files.
   */
  public Map<String, Object> definitionWithLayout() {
    var tree = new LinkedHashMap<String, Object>();
    root.entries().forEach((key, node) -> tree.put(key, node.plain()));
    return tree;
  }

  /** This process with one of its {@link #scores} as the reward. */
  public Bioprocess scoredBy(String score) {
    Map<String, Object> definition = definition();
    definition.put("reward", root.get("scores").get(score).text());
    return ProcessFile.of(definition);
  }

  /** This process without its {@code kinetics} section. */
  public Bioprocess withoutKinetics() {
    Map<String, Object> definition = definition();
    definition.remove("kinetics");
    return ProcessFile.of(definition);
  }

  /** This process with another {@code kinetics} section, given as a tree. */
  public Bioprocess withKinetics(Object section) {
    Map<String, Object> definition = definition();
    definition.put("kinetics", section);
    return ProcessFile.of(definition);
  }

  /** The index of the state with this name, or -1. */
  public int stateIndex(String name) {
    return stateNames.indexOf(name);
  }

  /** The index of this name among the {@link #sensors}, or -1. */
  public int sensorIndex(String name) {
    return sensorNames.indexOf(name);
  }

  /** The index of the action with this name, or -1. */
  public int actionIndex(String name) {
    return actionNames.indexOf(name);
  }

  /** The nominal start. */
  public double[] start() {
    return states.stream().mapToDouble(State::start).toArray();
  }

  /** Each action's idle value. */
  public double[] idle() {
    return actions.stream().mapToDouble(Action::idle).toArray();
  }

  public boolean hasRecipe() {
    return actions.stream().allMatch(action -> action.recipe().isPresent());
  }

  /** The recipe's actions at a step. An action with no recipe is idle. */
  public double[] recipe(int step) {
    double[] recipe = idle();
    for (int j = 0; j < recipe.length; j++) {
      Action action = actions.get(j);
      if (acts(step, j) && action.recipe().isPresent()) {
        recipe[j] = action.clamp(action.recipe().get().interpolated(grid().time(step)));
      }
    }
    return recipe;
  }

  /** The recipe's actions at every step. */
  public double[][] recipe() {
    return IntStream.range(0, grid().steps()).mapToObj(this::recipe).toArray(double[][]::new);
  }

  /** Whether the action belongs to this step's stage. */
  public boolean acts(int step, int action) {
    return schedule.acting()[step][action];
  }

  /** Whether the state belongs to the stage that leads to this grid point. */
  public boolean present(int point, int state) {
    return schedule.present()[Math.max(0, point - 1)][state];
  }

  /** Whether a sensor can read the state at this grid point. */
  public boolean measures(int point, int state) {
    return states.get(state).measured() && present(point, state);
  }

  /** The state's parents in the network, itself included: indices of the states, then actions. */
  public int[] parents(int state) {
    return parents[state].clone();
  }

  /**
   * The nearest actions that the limits allow at this step. Rate limits count from the {@code
   * previous} step's actions, and do not bind an action's first step in its stage.
   */
  public double[] admissible(int step, double[] wanted, double @Nullable [] previous) {
    double[] allowed = Arrays.copyOf(wanted, actions.size());
    for (int j = 0; j < allowed.length; j++) {
      Action action = actions.get(j);
      if (previous != null && step > 0 && acts(step - 1, j)) {
        double hours = grid().duration(step - 1);
        allowed[j] = Math.min(allowed[j], previous[j] + action.maxRise() * hours);
        allowed[j] = Math.max(allowed[j], previous[j] - action.maxFall() * hours);
      }
      allowed[j] =
          acts(step, j) && !Double.isNaN(allowed[j]) ? action.nearest(allowed[j]) : action.idle();
    }
    return allowed;
  }

  /** The nearest actions that the limits allow, with a row for each step. */
  public double[][] admissible(double[][] wanted) {
    double[][] actions = new double[wanted.length][];
    Arrays.setAll(actions, t -> admissible(t, wanted[t], t == 0 ? null : actions[t - 1]));
    return actions;
  }
}
