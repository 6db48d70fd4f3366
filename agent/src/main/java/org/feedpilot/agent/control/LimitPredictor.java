package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedpilot.agent.guard.GuardInput.Cap;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/**
 * Finds the feeds that would take a state past its operating limit, or further past it.
 *
 * <p>A state that is past its limit stops the feeds that move it that way, whatever the model says:
 * a model of a healthy culture always expects the excess to be eaten. Any other state is predicted
 * to the next decision time, and those feeds are cut until it stays within.
 */
final class LimitPredictor {
  /** Bisections of a cut. */
  private static final int HALVINGS = 7;

  /** A feed counts if it moves a state by this share of what the strongest feed does. */
  private static final double NOTABLE = 0.1;

  /** One operating limit. The side is 1 for a maximum, and -1 for a minimum. */
  private record Bound(int state, int side, double value) {
    boolean isPassedBy(double level) {
      return side * (level - value) > 0;
    }
  }

  private final ActiveBatch run;
  private final Bioprocess process;
  private final List<Bound> bounds = new ArrayList<>();

  /** For each limit that is passed, the hour since which it is clearly kept again, or infinity. */
  private final Map<Bound, Double> passed = new HashMap<>();

  private final Map<Bound, int[]> culprits = new HashMap<>();

  LimitPredictor(ActiveBatch run) {
    this.run = run;
    this.process = run.process;
    for (int s = 0; s < process.states().size(); s++) {
      State state = process.states().get(s);
      if (!run.isVolume(s)) {
        if (Double.isFinite(state.max())) {
          bounds.add(new Bound(s, 1, state.max()));
        }
        if (state.min() > state.floor()) {
          bounds.add(new Bound(s, -1, state.min()));
        }
      }
    }
  }

  /** Stops for the states that are past their limits now. It is cheap enough for every frame. */
  List<Cap> stops() {
    List<Cap> caps = new ArrayList<>();
    for (Bound bound : bounds) {
      if (process.present(run.step() + 1, bound.state) && isPassed(bound)) {
        IntStream.of(culprits(bound)).forEach(a -> caps.add(new Cap(a, GuardRule.LIMIT, 0)));
      }
    }
    return caps;
  }

  /**
   * A reading past the limit outranks the estimate. An estimate past it, or a stop in force, yields
   * only to readings that are within by more than the sensor's noise, and a stop to two of them.
   */
  private boolean isPassed(Bound bound) {
    int s = bound.state;
    double read = run.level(s);
    Optional<Model> model = run.advisor.model().filter(it -> it.tracks(s) && !run.harvested());
    double believed =
        model
            .flatMap(it -> run.advisor.estimate())
            .map(it -> it.belief().mean()[s])
            .orElse(Double.NaN);
    double noise =
        model
            .map(it -> it.sensorSd(s, bound.value))
            .orElse(process.states().get(s).noise() * Math.abs(bound.value));
    double room = bound.side * (bound.value - read);
    if (room < 0 || (bound.isPassedBy(believed) && !(room > 2 * noise))) {
      passed.put(bound, Double.POSITIVE_INFINITY);
    } else if (room < noise) {
      passed.replace(bound, Double.POSITIVE_INFINITY);
    } else {
      passed.computeIfPresent(bound, (same, since) -> since < run.hours() ? null : run.hours());
    }
    return passed.containsKey(bound);
  }

  /** Cuts of these actions, for the states that they would take past their limits. */
  List<Cap> cuts(double[] actions) {
    List<Cap> caps = new ArrayList<>();
    for (Bound bound : run.harvested() ? List.<Bound>of() : bounds) {
      if (process.present(run.step() + 1, bound.state) && overshoots(bound, actions, 1)) {
        double low = 0;
        double high = 1;
        for (int k = 0; k < HALVINGS; k++) {
          double share = (low + high) / 2;
          if (overshoots(bound, actions, share)) {
            high = share;
          } else {
            low = share;
          }
        }
        for (int a : culprits(bound)) {
          caps.add(new Cap(a, GuardRule.LIMIT, low * actions[a]));
        }
      }
    }
    return caps;
  }

  private boolean overshoots(Bound bound, double[] actions, double share) {
    double[] tried = actions.clone();
    if (share < 1) {
      IntStream.of(culprits(bound)).forEach(a -> tried[a] *= share);
    }
    return bound.isPassedBy(run.advisor.predict(bound.state, tried));
  }

  /** The feeds that move a state towards its limit: by the balance, else by the model, else all. */
  private int[] culprits(Bound bound) {
    return culprits.computeIfAbsent(
        bound,
        unused -> {
          double[] effects =
              process
                  .balance()
                  .filter(balance -> balance.isFed(bound.state))
                  .map(
                      balance ->
                          IntStream.range(0, process.actions().size())
                              .mapToDouble(a -> balance.contents()[a][bound.state] > 0 ? 1 : 0)
                              .toArray())
                  .or(() -> run.advisor.effects(bound.state))
                  .orElseGet(() -> process.actions().stream().mapToDouble(a -> 1).toArray());
          int[] feeds =
              IntStream.range(0, effects.length).filter(run.settings().limits()::isFeed).toArray();
          double strongest =
              IntStream.of(feeds).mapToDouble(a -> Math.abs(effects[a])).max().orElse(0);
          return IntStream.of(feeds)
              .filter(a -> bound.side * effects[a] > NOTABLE * strongest)
              .toArray();
        });
  }
}
