package org.feedpilot.engine.balance;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Vessel;
import org.feedpilot.engine.series.Series;

/**
 * Rough sizes of a culture's states and specific rates, read off its batches by the mass balance.
 * They only centre wide priors, and make the priors independent of units.
 */
final class CultureScales {
  /** Growth is taken over so many parts of a batch, which are long enough to outlast noise. */
  private static final int WINDOWS = 6;

  /** Making or using less than this share of an amount may be only noise. */
  private static final double LITTLE = 0.25;

  /** This share of what a batch is usually fed is next to none. */
  private static final double TRACE = 0.01;

  /**
   * One batch at each grid point.
   *
   * @param made by state: the amount present or drawn, less that at the start and that fed since
   * @param exposure the integral of the amount of cells
   */
  private record Account(double[] volume, double[][] made, double[][] fed, double[] exposure) {}

  private final Bioprocess process;
  private final Balance balance;
  private final Grid grid;
  private final List<Batch> batches;
  private final List<Account> accounts;

  CultureScales(Bioprocess process, List<Batch> batches) {
    this.process = process;
    this.balance = process.balance().orElseThrow();
    this.grid = process.grid();
    this.batches = batches;
    this.accounts = batches.stream().map(this::account).toList();
  }

  private Account account(Batch batch) {
    int n = process.states().size();
    int points = grid.steps() + 1;
    double[][] actions = batch.actionsOn(grid);
    double[] drawn = batch.samplesOn(grid);
    double[] volume = volume(batch, actions, drawn);
    Bioprocess own = process.under(batch.conditions());
    double[] removed = new double[n];
    var account =
        new Account(volume, new double[n][points], new double[n][points], new double[points]);
    double end =
        batch.states().stream().flatMapToDouble(s -> DoubleStream.of(s.times())).max().orElse(0);
    for (int t = 1; t < points; t++) {
      // After a batch's last sample, nothing more is fed or made.
      double hours = grid.time(t - 1) < end ? grid.duration(t - 1) : 0;
      for (int i = 0; i < n; i++) {
        account.fed[i][t] = account.fed[i][t - 1];
        for (int j = 0; j < actions[0].length; j++) {
          account.fed[i][t] +=
              hours * own.content(j, i, grid.time(t - 1)) * rate(actions, t - 1, j);
        }
        removed[i] += hours > 0 ? drawn[t - 1] * level(batch, i, t - 1) : 0;
        account.made[i][t] =
            level(batch, i, t) * volume[t]
                + removed[i]
                - level(batch, i, 0) * volume[0]
                - account.fed[i][t];
      }
      double cells = (level(batch, balance.cells(), t - 1) + level(batch, balance.cells(), t)) / 2;
      account.exposure[t] = account.exposure[t - 1] + hours * cells * volume[t];
    }
    return account;
  }

  /** As measured or else as the feeds made it; 1 with no vessel. */
  private double[] volume(Batch batch, double[][] actions, double[] drawn) {
    double[] volume = new double[grid.steps() + 1];
    Arrays.fill(volume, 1);
    if (process.vessel().isPresent()) {
      Vessel vessel = process.vessel().get();
      Arrays.setAll(volume, t -> level(batch, vessel.volume(), t));
      for (int t = 0; t < grid.steps() && batch.states().get(vessel.volume()).size() < 2; t++) {
        volume[t + 1] = Math.max(volume[t] / 2, volume[t] - drawn[t]);
        for (int j : vessel.feeds()) {
          volume[t + 1] += grid.duration(t) * rate(actions, t, j);
        }
      }
    }
    return volume;
  }

  /** A dose is spread over its step. */
  private double rate(double[][] actions, int step, int action) {
    return applied(actions, step, action)
        / (process.actions().get(action).dose() ? grid.duration(step) : 1);
  }

  private double applied(double[][] actions, int step, int action) {
    return Double.isNaN(actions[step][action])
        ? process.recipe(step)[action]
        : actions[step][action];
  }

  private double level(Batch batch, int state, int point) {
    Series samples = batch.states().get(state);
    return samples.isEmpty()
        ? process.states().get(state).start()
        : Math.max(0, samples.interpolated(grid.time(point)));
  }

  boolean isMeasured(int state) {
    return process.states().get(state).measured()
        && batches.stream().anyMatch(batch -> !batch.states().get(state).isEmpty());
  }

  /** Whether it is fed or never read, or else starts near its highest and is hardly made. */
  boolean isSubstrate(int state) {
    double start = process.states().get(state).start();
    double made = mean(a -> a.made[state][grid.steps()] / a.volume[0]);
    return balance.isFed(state)
        || !isMeasured(state)
        || (start > size(state) / 2 && made < LITTLE * start);
  }

  /** Whether it is fed from a start of zero and mostly stays, as an inducer does. */
  boolean isInert(int state) {
    return isMeasured(state)
        && process.states().get(state).start() == 0
        && -mean(a -> a.made[state][grid.steps()]) < LITTLE * mean(a -> a.fed[state][grid.steps()]);
  }

  /** Whether some batch had next to none of it for its first quarter. */
  boolean isWithheld(int state) {
    double little = TRACE * mean(a -> a.fed[state][grid.steps()]);
    return accounts.stream().anyMatch(a -> a.fed[state][(grid.steps() + 3) / 4] < little);
  }

  /** How high a state gets. For one that is never measured, what an eighth of its feed would be. */
  double size(int state) {
    double size =
        isMeasured(state)
            ? batches.stream()
                .mapToDouble(
                    batch ->
                        IntStream.rangeClosed(0, grid.steps())
                            .mapToDouble(t -> level(batch, state, t))
                            .max()
                            .orElseThrow())
                .average()
                .orElseThrow()
            : Math.max(
                process.states().get(state).start(),
                mean(a -> a.fed[state][grid.steps()] / a.volume[grid.steps()]) / 8);
    return size > 0 ? size : 1;
  }

  /** The fastest specific growth, per hour. */
  double growth() {
    return Math.max(1 / grid.end(), mean(this::growth));
  }

  private double growth(Account account) {
    double first = process.states().get(balance.cells()).start() * account.volume[0];
    double[] logs =
        DoubleStream.of(account.made[balance.cells()])
            .map(made -> Math.log(Math.max(first / 2, first + made)))
            .toArray();
    int width = Math.max(1, grid.steps() / WINDOWS);
    return IntStream.range(width, logs.length)
        .mapToDouble(t -> (logs[t] - logs[t - width]) / (grid.time(t) - grid.time(t - width)))
        .max()
        .orElseThrow();
  }

  /** How much of a state a unit of cells makes, or else uses, in an hour over a whole batch. */
  double specificRate(int state) {
    return turnover(state) / mean(a -> a.exposure[grid.steps()]);
  }

  /** The amount of a state that a batch makes or uses. Above 0. */
  double turnover(int state) {
    double whole = size(state) * mean(a -> a.volume[0]);
    if (!isMeasured(state) && !balance.isFed(state)) {
      return whole;
    }
    return Math.max(
        0.05 * whole, mean(a -> DoubleStream.of(a.made[state]).map(Math::abs).max().orElseThrow()));
  }

  /** An action's value at every step of every batch. */
  double[] tried(int action) {
    return batches.stream()
        .map(batch -> batch.actionsOn(grid))
        .flatMapToDouble(
            rows -> IntStream.range(0, rows.length).mapToDouble(t -> applied(rows, t, action)))
        .toArray();
  }

  /** A condition's values in the process file and in every batch. */
  double[] tried(String condition) {
    return Stream.concat(Stream.of(balance.conditions()), batches.stream().map(Batch::conditions))
        .flatMap(own -> Stream.ofNullable(own.get(condition)))
        .flatMapToDouble(table -> DoubleStream.of(table.values()))
        .toArray();
  }

  private double mean(ToDoubleFunction<Account> figure) {
    return accounts.stream().mapToDouble(figure).average().orElseThrow();
  }
}
