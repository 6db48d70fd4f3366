package org.feedpilot.sandbox.plant;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.sandbox.simulation.Culture;

/**
 * A culture with its dose pumps, and a total for each. A pumped dose enters as a series of small
 * jumps.
 */
final class DosedCulture {
  /** In hours: the longest time whose flow makes one jump. */
  private static final double PIECE = 0.1;

  private final Culture culture;
  private final int[] doses;
  private final double[] totals;

  /** By dose: what the agent has said it would give next, and what is left of that. Else NaN. */
  private final double[] announced;

  private final double[] left;
  private double hours;

  DosedCulture(Culture culture) {
    this.culture = culture;
    List<Action> actions = culture.process().actions();
    doses = IntStream.range(0, actions.size()).filter(a -> actions.get(a).dose()).toArray();
    totals = new double[actions.size()];
    announced = new double[totals.length];
    Arrays.fill(announced, Double.NaN);
    left = announced.clone();
  }

  void announce(int dose, double amount) {
    announced[dose] = amount;
  }

  /** A dose's pump starts. An amount that is announced later is only this one again, seen late. */
  void start(int dose) {
    left[dose] = announced[dose];
    announced[dose] = Double.NaN;
  }

  /** The hour at which the next announced amount is in, or infinity. */
  double nextEnd(double[] flows) {
    return IntStream.of(doses)
        .mapToDouble(dose -> end(dose, flows))
        .min()
        .orElse(Double.POSITIVE_INFINITY);
  }

  private double end(int dose, double[] flows) {
    return left[dose] > 0 && flows[dose] > 0
        ? hours + left[dose] / flows[dose]
        : Double.POSITIVE_INFINITY;
  }

  /** Whether a pump still runs whose amount has just gone in. */
  boolean isOverdue(double[] flows) {
    return IntStream.of(doses).anyMatch(dose -> left[dose] == 0 && flows[dose] > 0);
  }

  /** Runs on to this hour under constant flows. */
  void advance(double until, double[] flows) {

    double[] pumped = new double[flows.length];
    double[] others = flows.clone();
    int pieces =
        IntStream.of(doses).anyMatch(dose -> flows[dose] > 0)
            ? (int) Math.ceil((until - hours) / PIECE)
            : 0;
    double piece = (until - hours) / Math.max(1, pieces);
    for (int dose : doses) {
      pumped[dose] = flows[dose] * piece;
      others[dose] = 0;
      left[dose] = until >= end(dose, flows) ? 0 : left[dose] - flows[dose] * (until - hours);
    }
    for (int k = 0; k < pieces; k++) {
      culture.advance(hours + (k + 0.5) * piece, others);
      give(pumped);
    }
    culture.advance(until, others);
    hours = until;
  }

  /** Gives doses at once. The entries of other actions are ignored. */
  void give(double[] amounts) {
    culture.jump(new Jump(0, amounts));
    IntStream.of(doses).forEach(dose -> totals[dose] += amounts[dose]);
  }

  /** By action: what each dose has added up to by this hour, under these flows. */
  double[] totalsAt(double now, double[] flows) {
    double[] shown = totals.clone();
    IntStream.of(doses).forEach(dose -> shown[dose] += flows[dose] * (now - hours));
    return shown;
  }
}
