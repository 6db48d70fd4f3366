package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/**
 * A culture that stalls when it is overfed. The batches that throve were merely lucky, and a plan
 * that follows them stalls whenever a batch starts slowly. The cure is a plain regulator.
 *
 * @param state what piled up in the failed batches
 * @param effect how far one unit of the action raises that state in an hour
 */
record Overdose(int state, int action, double effect) {
  /** The share of all batches that must have failed in this way. */
  private static final double OFTEN = 0.2;

  /** Where this share lost money in this way, the regulator needs no batch that throve. */
  private static final double NEARLY_ALL = 0.8;

  /** The uptake in a step if no batch throve, as a share of the way between the limits. */
  private static final double GUESSED = 0.15;

  /** The effect is read off this first share of the steps, before batches have gone their ways. */
  private static final double EARLY = 0.25;

  /** In standard deviations. */
  private static final double CLEAR = 3;

  /** The share of what is fed that the culture must take up. A volume or a salt only gathers. */
  private static final double TAKEN = 0.7;

  /**
   * Shares of the way between its limits: where the state is held, and how far a step's feed may
   * take it.
   */
  private static final double LEVEL = 0.3;

  private static final double CEILING = 0.85;

  /** The share of an error that one step's action takes back. */
  private static final double CORRECTION = 0.8;

  /** Towards harvest, the stock is at most this share of what is still to be taken up. */
  private static final double STOCK = 0.25;

  /** The uptake is averaged over so many steps on either side. */
  private static final int SMOOTHING = 2;

  /**
   * Looks for a state that many failed batches ended with too much of, and an action that clearly
   * raises it. Of several, it takes the one that reaches the limit soonest.
   *
   * @param practice of the batches that throve
   * @param sampler of the network on all batches, for the failed ones show the effect best
   */
  static Optional<Overdose> find(
      GriddedBatches all,
      List<Integer> failed,
      GriddedBatches throve,
      BatchRewards practice,
      Supplier<NetworkPosterior> sampler) {
    List<Integer> ruinous = Failures.ruinous(all);
    IntPredicate hopeless = k -> piledUp(all, ruinous, k, NEARLY_ALL);
    List<Integer> piled =
        IntStream.range(0, all.n)
            .filter(hopeless.or(k -> piledUp(all, failed, k, OFTEN)))
            .boxed()
            .toList();
    if (piled.isEmpty()) {
      return Optional.empty();
    }
    NetworkPosterior posterior = sampler.get();
    return piled.stream()
        .flatMap(k -> IntStream.range(0, all.m).mapToObj(a -> between(all, posterior, k, a)))
        .flatMap(Optional::stream)
        .filter(overdose -> hopeless.test(overdose.state) || overdose.isTakenUp(throve, practice))
        .max(Comparator.comparingDouble(overdose -> overdose.speed(all)));
  }

  private static boolean piledUp(GriddedBatches all, List<Integer> failed, int k, double share) {
    State state = all.process.states().get(k);
    double[] ends = all.statistics(k).values[all.steps];
    long beyond = failed.stream().filter(r -> ends[r] > state.max()).count();
    return Double.isFinite(state.floor()) && beyond >= Math.max(2, share * all.batches);
  }

  private static Optional<Overdose> between(GriddedBatches all, NetworkPosterior posterior, int k, int a) {
    int parent = Arrays.binarySearch(all.parents(k), all.n + a);
    if (parent < 0) {
      return Optional.empty();
    }
    int[] acting = IntStream.range(0, all.steps).filter(t -> all.process.acts(t, a)).toArray();
    int[] early = Arrays.copyOf(acting, (int) Math.ceil(EARLY * acting.length));
    double[] effects = new double[posterior.draws().size()];
    for (int d = 0; d < effects.length; d++) {
      double[] slope = posterior.draws().get(d).equations().get(k).slope()[parent];
      for (int t : early) {
        effects[d] += slope[t] / all.process.grid().duration(t) / early.length;
      }
    }
    var effect = new VariableStatistics(new double[][] {effects}, new double[1]);
    return effect.mean[0] > CLEAR * effect.sd[0]
        ? Optional.of(new Overdose(k, a, effect.mean[0]))
        : Optional.empty();
  }

  private boolean isTakenUp(GriddedBatches throve, BatchRewards practice) {
    double fed = IntStream.range(0, throve.steps).mapToDouble(t -> fed(throve, practice, t)).sum();
    double left = practice.weightedMean(state, throve.steps) - practice.weightedMean(state, 0);
    return fed - left > TAKEN * fed;
  }

  private double fed(GriddedBatches throve, BatchRewards practice, int t) {
    return effect * throve.process.grid().duration(t) * practice.weightedMean(throve.n + action, t);
  }

  private double speed(GriddedBatches all) {
    return effect * all.statistics(all.n + action).range / room(all.process);
  }

  /**
   * Feeds what the better batches took up, and holds the state low. If the culture takes up nothing
   * at all, the state still settles below its limit. Other actions stay as they usually were.
   */
  Law regulator(GriddedBatches throve, BatchRewards practice) {
    Bioprocess process = throve.process;
    Law law = practice.law();
    double bottom = bottom(process);
    boolean mayRunOut = bottom == process.states().get(state).floor();
    double[] uptake = uptake(throve, practice);
    double usual = LEVEL * room(process);
    double toCome = 0;
    law.reference()[throve.steps][state] = mayRunOut ? bottom : bottom + usual;
    for (int t = throve.steps - 1; t >= 0; t--) {
      double level = mayRunOut ? Math.min(usual, STOCK * toCome) : usual;
      toCome += uptake[t];
      if (process.acts(t, action) && process.present(t, state)) {
        double rise = effect * process.grid().duration(t);
        double safe = CORRECTION * (CEILING * room(process) - level);
        law.nominal()[t][action] = Math.min(uptake[t], safe) / rise;
        law.gain()[t][action][state] = -CORRECTION / rise;
        law.reference()[t][state] = bottom + level;
      }
    }
    return practice.tidied(law);
  }

  /**
   * In each step, what was fed less what was left; or a guess, if even the best batches stalled.
   */
  private double[] uptake(GriddedBatches throve, BatchRewards practice) {
    double[] taken = new double[throve.steps];
    if (!isTakenUp(throve, practice)) {
      Arrays.fill(taken, GUESSED * room(throve.process));
      return taken;
    }
    Arrays.setAll(
        taken,
        t -> fed(throve, practice, t) - (practice.weightedMean(state, t + 1) - practice.weightedMean(state, t)));
    double[] smooth = new double[taken.length];
    for (int t = 0; t < taken.length; t++) {
      int from = Math.max(0, t - SMOOTHING);
      int to = Math.min(taken.length, t + SMOOTHING + 1);
      smooth[t] = Math.max(0, Arrays.stream(taken, from, to).sum() / (to - from));
    }
    return smooth;
  }

  private double bottom(Bioprocess process) {
    return Math.max(process.states().get(state).floor(), process.states().get(state).min());
  }

  private double room(Bioprocess process) {
    return process.states().get(state).max() - bottom(process);
  }

  String note(Bioprocess process) {
    State piled = process.states().get(state);
    return "Failed batches ended with "
        + piled.name()
        + " above its limit, so too much "
        + process.actions().get(action).name()
        + " seems to stall the culture. The policy is therefore a plain regulator that holds "
        + (piled.name() + " near " + Numbers.text(bottom(process) + LEVEL * room(process), 3))
        + (" " + piled.unit()).stripTrailing()
        + ". It is not optimised, for profit or for other limits, and its forecasts can be far off."
        + " Train again once it has fed a few batches.";
  }
}
