package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.hybrid.Mechanism.Term;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.process.Vessel;

/** The list of effects that a process's equations may have left out. */
public final class Remainder {
  /** Time grows with the square of the terms. Beyond this many, the list is cut down. */
  private static final int MOST_TERMS = 250;

  /** Sizes of effects, in multiples of the file's {@code remainder}. */
  private static final double LARGE = 3.5;

  private static final double INHIBITION = 8;
  private static final double GLUT = 5;
  private static final double LEAK = 30;

  /**
   * Odds beside 1 for any other effect. Starved cells often die or eat their product, and a few
   * batches seldom show it, so these odds decide how long a plan starves them. Higher ones cost
   * every plant that tolerates starvation.
   */
  private static final double SPENT_ODDS = 10;

  private static final double GONE_ODDS = 35;
  private static final double LEAK_ODDS = 2;

  /**
   * One effect.
   *
   * @param odds how plausible it is beforehand, beside the others
   * @param scale its sign, and the root of its mean square
   */
  public record Effect(Term term, double odds, double scale) {}

  /** An input that an effect may multiply, and the sign of the level that slows its reaction. */
  private record Target(int input, int slowing) {}

  private final Bioprocess process;
  private final Kinetics kinetics;
  private final List<Effect> effects = new ArrayList<>();

  /** The states that may cause an effect by their level, and those that may by being spent. */
  private final int[] causes;

  private final int[] substrates;

  private Remainder(Bioprocess process, List<Target> targets, int[] causes, int[] substrates) {
    this.process = process;
    this.kinetics = process.kinetics().orElseThrow();
    this.causes = causes;
    this.substrates = substrates;
    targets.forEach(this::addRateEffects);
    IntStream.of(measured(process)).forEach(this::addDrifts);
  }

  /**
   * Effects act on the named rates, where one cause can slow several reactions at once. In a large
   * process they act on the parameters that have a spread, and in a larger one follow time alone.
   */
  public static List<Effect> of(
      Bioprocess process, List<Batch> batches, InhibitionDirections directions) {
    Kinetics kinetics = process.kinetics().orElseThrow();
    if (kinetics.remainder() == 0) {
      return List.of();
    }
    int[] measured = measured(process);
    List<double[]> visited = InitialPlans.visited(process);
    int[] substrates =
        IntStream.of(measured).filter(i -> runsOut(process, batches, visited, i)).toArray();
    List<Target> parameters =
        IntStream.range(0, kinetics.parameters().size())
            .filter(p -> kinetics.parameters().get(p).spread() > 0)
            .map(kinetics::parameterInput)
            .mapToObj(input -> new Target(input, directions.slowing(input)))
            .toList();
    for (List<Target> targets : List.of(rates(process, parameters, directions), parameters)) {
      List<Effect> effects = new Remainder(process, targets, measured, substrates).effects;
      if (effects.stream().map(Effect::term).distinct().count() <= MOST_TERMS) {
        return effects;
      }
    }
    return new Remainder(process, parameters, new int[0], new int[0]).effects;
  }

  /**
   * The rates, then the parameters that none of them uses. One that follows a feed, such as a
   * dilution, is the vessel's bookkeeping and is left alone.
   */
  private static List<Target> rates(
      Bioprocess process, List<Target> parameters, InhibitionDirections directions) {
    Kinetics kinetics = process.kinetics().orElseThrow();
    List<Integer> feeds = process.vessel().map(Vessel::feeds).orElse(List.of());
    List<Target> targets = new ArrayList<>();
    List<Target> unused = new ArrayList<>(parameters);
    for (int r = 0; r < kinetics.rates().size(); r++) {
      var inputs = kinetics.rates().get(r).inputs();
      if (Collections.disjoint(inputs, feeds)) {
        targets.add(new Target(kinetics.rateInput(r), directions.slowing(kinetics.rateInput(r))));
        unused.removeIf(parameter -> inputs.contains(parameter.input()));
      }
    }
    targets.addAll(unused);
    return targets;
  }

  private static int[] measured(Bioprocess process) {
    List<State> states = process.states();
    return IntStream.range(0, states.size()).filter(i -> states.get(i).measured()).toArray();
  }

  /** In a batch or, since a plan may starve where no batch did, in a simulated one. */
  private static boolean runsOut(
      Bioprocess process, List<Batch> batches, List<double[]> visited, int state) {
    State variable = process.states().get(state);
    DoubleStream seen =
        batches.stream()
            .flatMapToDouble(batch -> Arrays.stream(batch.states().get(state).values()));
    return variable.floor() == 0
        && variable.start() > 0
        && DoubleStream.concat(seen, visited.stream().mapToDouble(row -> row[state]))
            .anyMatch(value -> value < 0.05 * variable.start());
  }

  /**
   * A reaction may change with time, and any state's excess may slow it. A substrate's lack may
   * slow it too, and its excess may hasten it, as in overflow metabolism. Nothing that is made may
   * hasten a reaction: that is positive feedback, and the planner would exploit it.
   */
  private void addRateEffects(Target target) {
    for (int feature = 1; feature < RemainderFeatures.OF_TIME; feature++) {
      eitherWay(target.input(), feature);
    }
    for (int i : causes) {
      add(target.input(), RemainderFeatures.excess(i), 1, target.slowing() * LARGE);
      add(target.input(), RemainderFeatures.excess(i), 1, target.slowing() * INHIBITION);
      add(target.input(), RemainderFeatures.glut(i), 1, target.slowing() * GLUT);
    }
    for (int i : substrates) {
      add(target.input(), RemainderFeatures.spent(i), 1, target.slowing() * LARGE);
      add(target.input(), RemainderFeatures.excess(i), 1, -target.slowing() * LARGE);
    }
  }

  /**
   * A state may drift with time or with any state. A substance may also leak, and one that is no
   * substrate may be eaten.
   */
  private void addDrifts(int state) {
    int input = kinetics.driftInput(state);
    for (int feature = 0; feature < RemainderFeatures.OF_TIME; feature++) {
      eitherWay(input, feature);
    }
    for (int i : causes) {
      eitherWay(input, RemainderFeatures.level(i));
    }
    if (process.vessel().filter(vessel -> vessel.volume() == state).isEmpty()) {
      add(input, RemainderFeatures.CONSTANT, LEAK_ODDS, -LEAK);
      if (IntStream.of(substrates).noneMatch(i -> i == state)) {
        IntStream.of(substrates).forEach(substrate -> addConsumption(state, substrate));
      }
    }
  }

  private void addConsumption(int state, int substrate) {
    int uptake = MechanismInputs.uptake(kinetics, state);
    add(kinetics.driftInput(state), RemainderFeatures.spent(substrate), SPENT_ODDS, -LARGE);
    add(uptake, RemainderFeatures.spent(substrate), SPENT_ODDS, -LARGE);
    add(uptake, RemainderFeatures.gone(substrate), GONE_ODDS, -LARGE);
  }

  private void eitherWay(int input, int feature) {
    add(input, feature, 0.5, LARGE);
    add(input, feature, 0.5, -LARGE);
  }

  private void add(int input, int feature, double odds, double scale) {
    effects.add(new Effect(new Term(input, feature), odds, scale * kinetics.remainder()));
  }
}
