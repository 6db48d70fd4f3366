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
final class Remainder {
  /** Time grows with the square of the terms. Beyond this many, the list is cut down. */
  private static final int MOST_TERMS = 250;

  /** Sizes of effects, in multiples of the file's {@code remainder}. */
  private static final double LARGE = 3.5;

  private static final double INHIBITION = 8;
  private static final double GLUT = 5;
  private static final double LEAK = 30;

  /**
   * Odds beside 1 for any other effect. Starved cells often die or eat their product, and a few
   * batches seldom show it, so these odds decide how long a plan dares to starve them. Higher ones
   * cost every plant that does not mind.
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
  record Effect(Term term, double odds, double scale) {}

  /** An input that an effect may multiply, and the sign of the level that slows its reaction. */
  private record Lever(int input, int slowing) {}

  private final Bioprocess process;
  private final Kinetics kinetics;
  private final List<Effect> effects = new ArrayList<>();

  /** The states that may cause an effect by their level, and those that may by being spent. */
  private final int[] causes;

  private final int[] scarce;

  private Remainder(Bioprocess process, List<Lever> levers, int[] causes, int[] scarce) {
    this.process = process;
    this.kinetics = process.kinetics().orElseThrow();
    this.causes = causes;
    this.scarce = scarce;
    levers.forEach(this::bend);
    IntStream.of(measured(process)).forEach(this::drift);
  }

  /**
   * Effects act on the named rates, where one cause can slow several reactions at once. In a large
   * process they act on the parameters that have a spread, and in a larger one follow time alone.
   */
  static List<Effect> of(Bioprocess process, List<Batch> batches, Directions directions) {
    Kinetics kinetics = process.kinetics().orElseThrow();
    if (kinetics.remainder() == 0) {
      return List.of();
    }
    int[] measured = measured(process);
    List<double[]> visited = Guesses.visited(process);
    int[] scarce =
        IntStream.of(measured).filter(i -> runsOut(process, batches, visited, i)).toArray();
    List<Lever> parameters =
        IntStream.range(0, kinetics.parameters().size())
            .filter(p -> kinetics.parameters().get(p).spread() > 0)
            .map(kinetics::parameterInput)
            .mapToObj(input -> new Lever(input, directions.slowing(input)))
            .toList();
    for (List<Lever> levers : List.of(rates(process, parameters, directions), parameters)) {
      List<Effect> effects = new Remainder(process, levers, measured, scarce).effects;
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
  private static List<Lever> rates(
      Bioprocess process, List<Lever> parameters, Directions directions) {
    Kinetics kinetics = process.kinetics().orElseThrow();
    List<Integer> feeds = process.vessel().map(Vessel::feeds).orElse(List.of());
    List<Lever> levers = new ArrayList<>();
    List<Lever> unused = new ArrayList<>(parameters);
    for (int r = 0; r < kinetics.rates().size(); r++) {
      var inputs = kinetics.rates().get(r).inputs();
      if (Collections.disjoint(inputs, feeds)) {
        levers.add(new Lever(kinetics.rateInput(r), directions.slowing(kinetics.rateInput(r))));
        unused.removeIf(parameter -> inputs.contains(parameter.input()));
      }
    }
    levers.addAll(unused);
    return levers;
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
   * A reaction may change with time. A state's excess or its lack may slow it, but not hasten it:
   * that could feed on itself, and a search would steer for it.
   */
  private void bend(Lever lever) {
    for (int feature = 1; feature < Features.OF_TIME; feature++) {
      eitherWay(lever.input(), feature);
    }
    for (int i : causes) {
      add(lever.input(), Features.excess(i), 1, lever.slowing() * LARGE);
      add(lever.input(), Features.excess(i), 1, lever.slowing() * INHIBITION);
      add(lever.input(), Features.glut(i), 1, lever.slowing() * GLUT);
    }
    for (int i : scarce) {
      add(lever.input(), Features.spent(i), 1, lever.slowing() * LARGE);
    }
  }

  /**
   * A state may drift with time or with any state. A substance may also leak, and one that is no
   * substrate may be eaten.
   */
  private void drift(int state) {
    int input = kinetics.driftInput(state);
    for (int feature = 0; feature < Features.OF_TIME; feature++) {
      eitherWay(input, feature);
    }
    for (int i : causes) {
      eitherWay(input, Features.level(i));
    }
    if (process.vessel().filter(vessel -> vessel.volume() == state).isEmpty()) {
      add(input, Features.CONSTANT, LEAK_ODDS, -LEAK);
      if (IntStream.of(scarce).noneMatch(i -> i == state)) {
        IntStream.of(scarce).forEach(substrate -> eaten(state, substrate));
      }
    }
  }

  private void eaten(int state, int substrate) {
    int uptake = Inputs.uptake(kinetics, state);
    add(kinetics.driftInput(state), Features.spent(substrate), SPENT_ODDS, -LARGE);
    add(uptake, Features.spent(substrate), SPENT_ODDS, -LARGE);
    add(uptake, Features.gone(substrate), GONE_ODDS, -LARGE);
  }

  private void eitherWay(int input, int feature) {
    add(input, feature, 0.5, LARGE);
    add(input, feature, 0.5, -LARGE);
  }

  private void add(int input, int feature, double odds, double scale) {
    effects.add(new Effect(new Term(input, feature), odds, scale * kinetics.remainder()));
  }
}
