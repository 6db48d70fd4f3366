package org.feedpilot.agent.control;

import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.guard.Guard;
import org.feedpilot.agent.guard.Situation;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.Vessel;
import org.jspecify.annotations.Nullable;

/** What is known of one batch. It takes in what the plant says, and decides nothing. */
final class Run {
  private static final double ESTIMATE_EVERY = 0.25;

  final Bioprocess process;
  final String id;
  final Optional<NamedPolicy> policy;
  final Sensors sensors;
  final Pumps pumps;
  final Advisor advisor;
  private final Grid grid;
  private final @Nullable Vessel vessel;
  private final Level level;
  private Settings settings;
  private BatchState state = BatchState.IDLE;
  private Appraisal appraisal = Appraisal.NONE;
  private double hours;
  private double unseen;
  private double estimatedAt;
  private int gaugedStep;

  Run(Bioprocess process, Event.Begin begin) {
    this.process = process;
    this.id = begin.batch();
    this.policy = begin.policy();
    this.settings = begin.settings();
    this.sensors = new Sensors(process);
    this.pumps = new Pumps(process.actions());
    this.advisor = new Advisor(process, policy.map(NamedPolicy::policy));
    this.grid = process.grid();
    this.vessel = process.vessel().orElse(null);
    this.level = new Level(vessel == null ? 0 : process.start()[vessel.volume()]);
  }

  /**
   * Takes a frame, and the status that dates it if it has one.
   *
   * <p>A read-back tells what the pump has done since the last frame, so it is counted first. If
   * the batch's state has changed meanwhile, it tells only what the pump does now.
   */
  void take(List<Signal> frame, @Nullable BatchStatus status) {
    double now = status == null ? hours : Math.max(hours, status.hours());
    if (state == BatchState.IDLE) {
      join(now);
    } else if (status != null && status.state() != state) {
      flowUntil(now);
    }
    for (Signal signal : frame) {
      if (signal instanceof Signal.ReadBack back && process.actionIndex(back.action()) >= 0) {
        pumps.readBack(process.actionIndex(back.action()), back.value(), now);
      }
    }
    flowUntil(now);
    state = status == null ? state : status.state();
    for (Signal signal : frame) {
      if (signal instanceof Signal.Reading reading) {
        read(reading);
      } else if (signal instanceof Signal.Confirmed same) {
        hear(process.stateIndex(same.variable()), same.value(), hours);
      }
    }
    sensors.age(hours, settings.staleHours());
    pumps.age(hours, settings.staleHours());
    // Where no sensor is ever lost, nothing else would end the say of a last, high reading.
    if (Double.isInfinite(settings.staleHours()) && step() > gaugedStep) {
      level.lapse();
    }
  }

  /** Takes the hours before the agent came to have been fed as usual. */
  private void join(double now) {
    for (int t = 0; t < grid.steps() && hours < now; t++) {
      flow(advisor.usual(t), Math.min(now, grid.time(t + 1)));
    }
    hours = now;
    if (vessel != null) {
      sensors.expect(vessel.volume(), now);
    }
  }

  private void flowUntil(double now) {
    while (hours < now) {
      int point = grid.pointAt(hours);
      double until = point < grid.steps() ? Math.min(now, grid.time(point + 1)) : now;
      double[] usual = advisor.usual(step());
      flow(pumps.flows(state == BatchState.HELD ? stopped(usual) : usual), until);
    }
  }

  private void flow(double[] flows, double until) {
    if (hours < grid.end()) {
      advisor.apply(hours, flows);
    }
    double span = until - hours;
    pumps.deliver(flows, span, 2 * grid.duration(step()));
    if (vessel != null) {
      vessel.feeds().forEach(a -> level.pour(flows[a] * span));
    }
    hours = until;
  }

  private void read(Signal.Reading reading) {
    int s = process.stateIndex(reading.variable());
    double at = Age.sampled(reading, hours);
    Age age = Age.of(at, hours, grid);
    if (s < 0 || age == Age.IMPOSSIBLE) {
      return;
    }
    at = Math.min(at, hours);
    boolean good = reading.quality() == Signal.Quality.GOOD && Double.isFinite(reading.value());
    if (age == Age.LATE) {
      advisor.assay(at, s, good ? reading.value() : Double.NaN);
    } else if (good) {
      advisor.observe(at, s, reading.value());
      hear(s, reading.value(), at);
    } else {
      sensors.fail(s, at);
    }
  }

  private void hear(int s, double value, double at) {
    if (s >= 0) {
      sensors.hear(s, value, at);
      if (vessel != null && s == vessel.volume()) {
        level.read(value);
        gaugedStep = step();
      }
    }
  }

  /** Counts the hours up to this one as having passed with nobody watching. */
  void missUntil(double now) {
    unseen += Math.max(0, now - hours);
  }

  void estimate() {
    estimatedAt = hours;
    advisor.estimateAt(Math.min(hours, grid.end()));
    appraisal = advisor.appraise(sensors.readings());
    if (vessel != null) {
      level.reckon(advisor.atMost(vessel.volume()));
    }
  }

  void estimateIfOld() {
    if (hours - estimatedAt >= ESTIMATE_EVERY * grid.duration(step())) {
      estimate();
    }
  }

  /** What the guard must know. While the plant is silent, no measurement protects the batch. */
  Situation situation(boolean silent) {
    boolean unknown = silent || (vessel != null && sensors.overdue(vessel.volume(), settings));
    return new Situation(
        hours,
        state == BatchState.RUNNING,
        unknown ? Double.NaN : level.volume(settings.limits().maxVolume()),
        pumps.fed(),
        silent ? Sensors.unknown(process.states().size()) : sensors.readings());
  }

  /** Whether the policy has too little to go on. The recipe needs nothing. */
  boolean unfitForPolicy() {
    for (int s = 0; policy.isPresent() && s < process.states().size(); s++) {
      if (sensors.overdue(s, settings)) {
        return true;
      }
    }
    return advisor.failed();
  }

  /** The same values with every feed stopped. */
  double[] stopped(double[] values) {
    double[] stopped = values.clone();
    for (int a = 0; a < values.length; a++) {
      if (Guard.isFeed(process, a)) {
        stopped[a] = process.actions().get(a).idle();
      }
    }
    return stopped;
  }

  /** What a transfer starts from, or null if nobody has said. */
  double @Nullable [] actual() {
    return pumps.actual(advisor.usual(step()));
  }

  Status.Batch status(Optional<Decision> decision) {
    double[] sent = pumps.sent();
    return new Status.Batch(
        id,
        state,
        hours,
        unseen,
        policy,
        sensors.readings(),
        advisor.estimate(),
        decision,
        sent == null ? Sensors.unknown(process.actions().size()) : sent,
        pumps.readBacks(),
        pumps.fed());
  }

  /** The plant no longer shows this batch. Until it does again, that is as good as a hold. */
  void vanish() {
    state = BatchState.HELD;
  }

  void end(BatchState how) {
    state = how;
  }

  boolean harvested() {
    return grid.pointAt(hours) == grid.steps();
  }

  boolean open() {
    return state != BatchState.COMPLETE && state != BatchState.ABORTED;
  }

  Appraisal appraisal() {
    return appraisal;
  }

  BatchState state() {
    return state;
  }

  double hours() {
    return hours;
  }

  int step() {
    return grid.stepAt(hours);
  }

  Settings settings() {
    return settings;
  }

  void configure(Settings changed) {
    settings = changed;
  }
}
