package org.feedpilot.engine.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Posterior;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.State;

/**
 * Says in words what a trial batch is to find out.
 *
 * @param usual the plan that it is compared with
 * @param usualName such as "the recipe"
 */
record TrialPurpose(PlanVariations variations, double[][] usual, String usualName) {
  private static final int PARTS = 3;
  private static final int NAMED = 2;

  /** A smaller change, as a share of the usual feed or of a setting's range, goes unmentioned. */
  private static final double SLIGHT = 0.05;

  /** One action's change over one part of the batch. */
  private record Change(double size, String text) {}

  /** Its largest differences from the usual plan. */
  String of(double[][] plan) {
    int steps = plan.length;
    List<Change> changes = new ArrayList<>();
    for (int j = 0; j < plan[0].length; j++) {
      int from = 0;
      for (int part = 1; part <= PARTS; part++) {
        int to = part * steps / PARTS;
        // Parts that change the same way are named together.
        boolean goesOn =
            part < PARTS
                && to > from
                && side(plan, j, from, to) == side(plan, j, to, (part + 1) * steps / PARTS);
        if (to > from && !goesOn) {
          changes.add(change(plan, j, from, to));
          from = to;
        }
      }
    }
    String named =
        changes.stream()
            .filter(it -> it.size > SLIGHT)
            .sorted(Comparator.comparingDouble(it -> -it.size))
            .limit(NAMED)
            .map(Change::text)
            .collect(Collectors.joining(", and "));
    return named.isEmpty()
        ? "Repeats " + usualName + ", as a reference for the others."
        : "Tries " + named + ", compared with " + usualName + ".";
  }

  /** The same, and the reading on which these simulated batches disagree most. */
  String of(double[][] plan, List<double[][]> simulated, Posterior posterior) {
    Bioprocess process = variations.process();
    var widest = new Change(0, "");
    for (int t = 1; t <= plan.length; t++) {
      for (int i = 0; i < process.states().size(); i++) {
        int point = t;
        int state = i;
        double[] values = Statistics.values(simulated, states -> states[point][state]);
        double low = Statistics.quantile(values, 0.05);
        double high = Statistics.quantile(values, 0.95);
        double size = (high - low) / (posterior.sizes()[i] + Math.abs(high));
        if (process.measures(t, i) && size > widest.size) {
          State read = process.states().get(i);
          widest =
              new Change(
                  size,
                  " Least certain is %s at hour %s: from %s to %s %s."
                      .formatted(
                          read.name(),
                          Numbers.text(process.grid().time(t)),
                          Numbers.text(low < 1e-3 * high && low > 0 ? 0 : low, 3),
                          Numbers.text(high, 3),
                          read.unit()));
        }
      }
    }
    return of(plan) + widest.text;
  }

  private double side(double[][] plan, int j, int from, int to) {
    return change(plan, j, from, to).size > SLIGHT
        ? Math.signum(mean(plan, j, from, to) - mean(usual, j, from, to))
        : 0;
  }

  private Change change(double[][] plan, int j, int from, int to) {
    Action action = variations.process().actions().get(j);
    Grid grid = variations.process().grid();
    double own = mean(plan, j, from, to);
    double before = mean(usual, j, from, to);
    double scale =
        variations.isFeed(j)
            ? mean(plan, j, 0, plan.length) + mean(usual, j, 0, plan.length)
            : action.range();
    String how =
        variations.isFeed(j)
            ? (own > before ? "more" : own == 0 ? "no" : "less")
            : (own > before ? "a higher" : "a lower");
    String when =
        to - from == plan.length
            ? "throughout"
            : "from hour " + Numbers.text(grid.time(from)) + " to " + Numbers.text(grid.time(to));
    return new Change(
        scale > 0 ? Math.abs(own - before) / scale : 0,
        "%s %s %s (on average %s against %s %s)"
            .formatted(
                how,
                action.name(),
                when,
                Numbers.text(own, 3),
                Numbers.text(before, 3),
                action.unit()));
  }

  private static double mean(double[][] plan, int action, int from, int to) {
    return Arrays.stream(plan, from, to).mapToDouble(row -> row[action]).average().orElseThrow();
  }
}
