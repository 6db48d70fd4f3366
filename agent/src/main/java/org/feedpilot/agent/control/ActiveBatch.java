package org.feedpilot.agent.control;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedpilot.agent.guard.GuardInput;
import org.feedpilot.agent.guard.GuardLimits;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;
import org.jspecify.annotations.Nullable;

/** What is known of one batch: its time, readings, flows and estimate. It decides nothing. */
final class ActiveBatch {
  /** In steps. */
  private static final double ESTIMATE_EVERY = 0.25;

  final Bioprocess process;
  final String id;
  final Optional<Carryover> inherited;
  final BatchClock clock;
  final SensorMonitor sensors;
  final PumpState pumps;
  final FeedTotals totals;
  final Advisor advisor;
  final OffPlanDetector offPlan = new OffPlanDetector();
  private final Optional<NamedPolicy> policy;
  private final Grid grid;
  private final @Nullable VesselVolume volume;

  private ControllerSettings settings;
  private BatchState state = BatchState.IDLE;
  private boolean closedByAgent;
  private double hours;
  private double joinedAt;
  private double unseenHours;
  private double estimatedAt;
  private EstimateDiagnostics diagnostics = EstimateDiagnostics.NONE;
  private Assays assays = Assays.NONE;
  private Assays.@Nullable Result impossibleAssay;

  ActiveBatch(Bioprocess process, Event.Begin begin) {
    Optional<Policy> trained = begin.policy().map(NamedPolicy::policy);
    this.process = process;
    this.grid = process.grid();
    this.id = begin.batch();
    this.inherited = begin.carryover();
    this.policy = begin.policy();
    this.settings = begin.settings();
    this.clock = new BatchClock(grid);
    this.sensors = new SensorMonitor(process);
    this.pumps = new PumpState(process);
    this.totals = new FeedTotals(process);
    this.advisor = new Advisor(process, trained);
    this.volume = process.vessel().map(it -> new VesselVolume(process, it, trained)).orElse(null);
  }

  /** The batch hour of a status, or NaN if its time is implausible. An end always counts. */
  double hoursOf(BatchStatus status, double seconds) {
    if (settings.isSimulated()) {
      return status.hours();
    }
    if (!isOpen(status.state())) {
      clock.forgetPace();
    }
    double read = clock.read(status.hours(), status.state() == BatchState.RUNNING, seconds);
    return Double.isNaN(read) && !isOpen(status.state()) ? hours : read;
  }

  /**
   * Takes a frame. Without a batch hour {@code at}, its readings and state still protect the batch.
   *
   * <p>A read-back shows what the pump has done since the last frame, so it is counted first. If
   * the batch's state has changed meanwhile, it shows only what the pump does now, and the most
   * that it may have done.
   */
  void take(List<Signal> frame, @Nullable BatchStatus status, double at, double seconds) {
    double now = Double.isNaN(at) ? hours : Math.max(hours, at);
    boolean advances = now > hours;
    if (state == BatchState.IDLE) {
      if (status != null && Double.isNaN(at)) {
        return;
      }
      join(now);
    } else if (status != null && status.state() != state) {
      pumps.takeAsUpperBounds(frame);
      integrateUntil(now);
    }
    pumps.take(frame, now);
    if (status != null) {
      double[] highest = rates().highest();
      totals.stall(highest, clock.pending(seconds), now - hours);
      totals.presume(highest, clock.takeDropped());
      integrateUntil(now);
      pumps.unattended(false);
      state = status.state();
    }
    for (Signal signal : frame) {
      if (signal instanceof Signal.Reading reading) {
        takeReading(reading);
      } else if (signal instanceof Signal.Confirmed same
          && process.stateIndex(same.variable()) >= 0) {
        takeProbe(process.stateIndex(same.variable()), same.value(), hours);
      }
    }
    sensors.endFrame(hours, settings.staleHours(), !Double.isNaN(at));
    pumps.endFrame(hours, settings.staleHours(), advances);
    totals.gauge(volume == null ? Double.NaN : sensors.reading(volume.state));
    // Where no sensor is ever lost, nothing else would end the effect of a last, high reading.
    if (volume != null && Double.isInfinite(settings.staleHours())) {
      volume.expireReading(step());
    }
  }

  /** Takes the lab's results from a frame that comes after the end. */
  void takeAssays(List<Signal> frame) {
    for (Signal signal : frame) {
      if (signal instanceof Signal.Reading r && r.sampled() instanceof Signal.Sampled.AtHours) {
        takeReading(r);
      }
    }
  }

  private void takeReading(Signal.Reading reading) {
    int s = process.stateIndex(reading.variable());
    double sampled = SampleAge.sampled(reading, hours);
    SampleAge age = SampleAge.of(sampled, hours, grid);
    if (s < 0 || age == SampleAge.IMPOSSIBLE) {
      return;
    }
    double at = Math.min(sampled, hours);
    boolean good = reading.quality() == Signal.Quality.GOOD && Double.isFinite(reading.value());
    boolean dated = reading.sampled() instanceof Signal.Sampled.AtHours;
    if (good && dated && !Assays.isPossible(process.states().get(s), reading.value())) {
      impossibleAssay = new Assays.Result(s, hours, reading.value());
    } else if (age == SampleAge.LATE || !open()) {
      if (good) {
        assay(new Assays.Result(s, at, reading.value()), false);
      }
    } else if (!good) {
      sensors.fail(s, at);
    } else if (takeProbe(s, reading.value(), at)) {
      advisor.observe(at, s, reading.value());
    }
  }

  /** Returns whether the value counts, which that of an overruled gauge does not. */
  private boolean takeProbe(int s, double value, double at) {
    sensors.update(s, value, at);
    return volume == null || !isVolume(s) || volume.read(value, step());
  }

  /** Takes the hours before the agent came to have been fed as usual. */
  private void join(double now) {
    for (int t = 0; t < grid.steps() && hours < now; t++) {
      integrate(PumpRates.usual(advisor.usual(t)), Math.min(now, grid.time(t + 1)));
    }
    hours = now;
    joinedAt = now;
    inherited.ifPresent(earlier -> totals.carryOver(earlier.totalsAt(now, usual())));
    if (volume != null) {
      sensors.expect(volume.state, now);
    }
  }

  private void integrateUntil(double now) {
    while (hours < now) {
      integrate(rates(), Math.min(now, nextDecision()));
    }
  }

  private void integrate(PumpRates rates, double until) {
    if (hours < grid.end()) {
      advisor.apply(hours, rates.delivered());
    }
    pumps.average(rates.delivered(), until - hours, 2 * stepHours());
    totals.add(point(), hours, until, rates);
    if (volume != null) {
      volume.flow(rates, limits(), hours, until);
    }
    hours = until;
  }

  private PumpRates rates() {
    return pumps.rates(usual(), state == BatchState.HELD ? limits().stopped(usual()) : usual());
  }

  /** Takes a lab result. A {@code verified} volume outranks the gauge and the balance. */
  void assay(Assays.Result result, boolean verified) {
    retract(result.state(), result.hours());
    assays = assays.with(result);
    advisor.assay(result);
    if (verified && volume != null && isVolume(result.state())) {
      volume.overrule(result, totals);
    }
  }

  /** Takes back the lab result of a sample, if there is one. */
  void retract(int s, double sampled) {
    Assays.Result result = assays.find(s, sampled).orElse(null);
    if (result != null) {
      assays = assays.without(s, result.hours());
      advisor.retract(result, assays);
      if (volume != null) {
        volume.retract(result);
      }
    }
  }

  void correctTotal(String action, double total) {
    totals.correct(process.actionIndex(action), total);
    advisor.reapply(
        IntStream.range(0, process.actions().size()).mapToObj(totals::history).toList());
  }

  /** Counts the hours up to this one as unseen. The plant's watchdog may have had the pumps. */
  void unattendedUntil(double now) {
    unseenHours += Math.max(0, now - hours);
    pumps.unattended(true);
  }

  /** The plant no longer shows this batch. Until it does again, that counts as a hold. */
  void suspend() {
    state = BatchState.HELD;
    pumps.unattended(true);
  }

  /** Closes a batch whose end the plant has not shown. */
  void close() {
    state = pastEnd() ? BatchState.COMPLETE : BatchState.ABORTED;
    closedByAgent = true;
  }

  void configure(ControllerSettings changed) {
    settings = changed;
    clock.forgetPace();
  }

  void estimate() {
    estimatedAt = hours;
    advisor.estimateAt(Math.min(hours, grid.end()));
    diagnostics = advisor.diagnose(sensors.readings(false));
    if (volume != null) {
      volume.upperBound.takeEstimate(advisor.atMost(volume.state));
    }
    offPlan.update(pastEnd() ? EstimateDiagnostics.NONE : diagnostics, hours, stepHours());
  }

  boolean estimateIsOld() {
    return hours - estimatedAt >= ESTIMATE_EVERY * stepHours();
  }

  /**
   * While the plant is silent, no measurement protects the batch. Past the end of the plan, only an
   * operator may feed.
   */
  GuardInput guardInput(boolean silent, Mode mode) {
    boolean unknown = silent || (volume != null && sensors.overdue(volume.state, settings));
    return new GuardInput(
        process,
        limits(),
        hours,
        nextDecision() - hours,
        state == BatchState.RUNNING && (mode == Mode.MANUAL || !pastEnd()),
        unknown || volume == null ? Double.NaN : volume.atMost(limits()),
        totals.atMost(),
        sensors.readings(silent),
        List.of());
  }

  /** Whether the policy has enough to go on, and is near its plan. The recipe needs nothing. */
  boolean fitForPolicy() {
    for (int s = 0; policy.isPresent() && s < process.states().size(); s++) {
      if (sensors.overdue(s, settings)) {
        return false;
      }
    }
    return advisor.failure().isEmpty() && offPlan.states().isEmpty();
  }

  Carryover carryover() {
    return new Carryover(id, hours, totals.atMost(), pumps.unattendedRates(usual()).highest());
  }

  ControllerStatus.Batch status(Optional<Decision> decision) {
    return new ControllerStatus.Batch(
        id,
        state,
        hours,
        unseenHours,
        policy,
        sensors.readings(false),
        advisor.estimate(),
        decision,
        pumps.inForce() == null ? NamedVectors.unknown(process.actions().size()) : pumps.lastSent(),
        pumps.readBacks(),
        totals.fed(),
        totals.atMost(),
        assays);
  }

  /** The latest decision time's number. Past the end, they go on at the last step's interval. */
  int point() {
    int point = grid.pointAt(hours);
    double over = hours + Series.INSTANT - grid.end();
    return point < grid.steps() ? point : point + (int) (over / stepHours());
  }

  private double nextDecision() {
    int next = point() + 1;
    return next <= grid.steps()
        ? grid.time(next)
        : grid.end() + (next - grid.steps()) * stepHours();
  }

  int step() {
    return grid.stepAt(hours);
  }

  double stepHours() {
    return grid.duration(step());
  }

  double hours() {
    return hours;
  }

  /** The batch hours since the agent took this batch up. */
  double followedHours() {
    return hours - joinedAt;
  }

  /** Whether the plan's last hour has come. */
  boolean pastEnd() {
    return grid.pointAt(hours) == grid.steps();
  }

  BatchState state() {
    return state;
  }

  boolean open() {
    return isOpen(state);
  }

  private static boolean isOpen(BatchState state) {
    return state != BatchState.COMPLETE && state != BatchState.ABORTED;
  }

  /** How the batch has ended, once it is not open. */
  Effect.Outcome outcome() {
    Effect.Outcome early = closedByAgent ? Effect.Outcome.INTERRUPTED : Effect.Outcome.ABORTED;
    return state == BatchState.COMPLETE ? Effect.Outcome.COMPLETE : early;
  }

  boolean endedByPlant() {
    return !open() && !closedByAgent;
  }

  /** Whether the setpoint in force runs a feed that a stop would end. */
  boolean isFed() {
    return pumps.inForce() != null && limits().feedsAny(pumps.lastSent());
  }

  /** What the plant is taken to feed now, if nothing shows otherwise. */
  double[] usual() {
    return advisor.usual(step());
  }

  /** What the pumps do now, or null if neither a setpoint nor a read-back shows it. */
  double @Nullable [] actual() {
    return pumps.actual(usual(), limits());
  }

  boolean isVolume(int s) {
    return volume != null && s == volume.state;
  }

  boolean gaugeIsLow() {
    return volume != null && volume.gaugeIsLow(limits());
  }

  Assays assays() {
    return assays;
  }

  /** A result that came over a link in the last step, and that no sample could hold. */
  Optional<Assays.Result> impossibleAssay() {
    return Optional.ofNullable(impossibleAssay).filter(it -> hours - it.hours() < stepHours());
  }

  EstimateDiagnostics diagnostics() {
    return diagnostics;
  }

  ControllerSettings settings() {
    return settings;
  }

  GuardLimits limits() {
    return settings.limits();
  }
}
