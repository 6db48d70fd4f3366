package org.feedpilot.agent.control;

import java.util.List;
import java.util.Optional;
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
  final BatchRecords records;
  final DoseSchedule schedule;
  final @Nullable VesselVolume volume;
  final Optional<NamedPolicy> policy;
  final OffPlanDetector offPlan = new OffPlanDetector();

  private final Grid grid;
  private final TotalReadBacks totalReadBacks;

  private ControllerSettings settings;
  private BatchState state = BatchState.IDLE;
  private boolean closedByAgent;
  private double hours;
  private double joinedAt;
  private double unseenHours;
  private double estimatedAt;
  private EstimateDiagnostics diagnostics = EstimateDiagnostics.NONE;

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
    this.pumps = new PumpState(process, settings);
    this.totals = new FeedTotals(process);
    this.totalReadBacks = new TotalReadBacks(process);
    this.advisor = new Advisor(process, trained);
    this.volume = process.vessel().map(it -> new VesselVolume(process, it, trained)).orElse(null);
    this.records = new BatchRecords(process, advisor, totals, volume);

    this.schedule = new DoseSchedule(grid);
  }

  /** The batch hour of a status, or NaN if its time is implausible. An end always counts. */
  double hoursOf(BatchStatus status, double seconds) {
    if (settings.trustsTime()) {
      return status.hours();
    }
    if (!isOpen(status.state())) {
      clock.forgetPace();
    }
    double read = clock.read(status.hours(), status.state() == BatchState.RUNNING, seconds);
    return Double.isNaN(read) && !isOpen(status.state()) ? hours : read;
  }

  /**
   * Takes a frame's time, state and flows, and returns whether its readings count. Without a batch
   * hour {@code at}, they and the state still protect the batch.
   *
   * <p>A read-back shows what the pump has done since the last frame, so it is counted first. If
   * the batch's state has changed meanwhile, it shows only what the pump does now, and the most
   * that it may have done.
   */
  boolean advance(List<Signal> frame, @Nullable BatchStatus status, double at, double seconds) {
    double now = Double.isNaN(at) ? hours : Math.max(hours, at);
    boolean advances = now > hours;
    if (state == BatchState.IDLE) {
      if (status != null && Double.isNaN(at)) {
        return false;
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
    pumps.endFrame(hours, settings.staleHours(), advances);
    return true;
  }

  /**
   * Takes the hours before the agent came to have been fed as an earlier record says, or else as
   * usual.
   */
  private void join(double now) {
    inherited.ifPresent(this::inherit);
    PresumedFeeds.before(now, this).forEach(records::enter);
    for (int t = 0; t < grid.steps() && hours < now && settings.linked(); t++) {
      integrate(PumpRates.usual(advisor.usual(t)), Math.min(now, grid.time(t + 1)));
    }
    if (!settings.linked()) {
      integrateUntil(now);
    }
    hours = now;
    joinedAt = now;
    inherited.ifPresent(earlier -> totals.carryOver(PresumedFeeds.pumped(earlier, this)));
    if (volume != null) {
      sensors.expect(volume.state, now);
    }
  }

  private void inherit(Carryover earlier) {
    earlier.log().forEach(records::enter);
    earlier.assays().all().forEach(result -> records.assay(result, false));
    earlier.log().stream()
        .filter(
            entry ->
                entry.kind() == LogEntry.Kind.SAMPLE && entry.source() == LogEntry.Source.OPERATOR)
        .forEach(sample -> schedule.anticipate(sample.hours()));
  }

  private void integrateUntil(double now) {
    while (hours < now) {
      integrate(
          totalReadBacks.counted(rates()),
          Math.min(Math.min(now, nextDecision()), records.log().nextChange(hours)));
    }
  }

  private void integrate(PumpRates rates, double until) {
    if (hours < grid.end()) {
      advisor.apply(hours, records.flows(rates.delivered(), hours));
    }
    pumps.average(rates.delivered(), until - hours, 2 * stepHours());
    totals.add(point(), hours, until, rates);
    if (volume != null) {
      volume.flow(rates, limits(), hours, until);
    }
    hours = until;
  }

  private PumpRates rates() {
    return pumps.rates(usual(), usualInState());
  }

  private double[] usualInState() {
    return state == BatchState.HELD ? limits().stopped(usual()) : usual();
  }

  /**
   * Takes a frame's totals, before {@link #advance} to the same hour, and adds the flows that they
   * show.
   */
  List<Signal> withFlows(List<Signal> frame, double at) {
    if (state == BatchState.IDLE && Double.isNaN(at)) {
      return frame;
    }
    double now = Double.isNaN(at) ? hours : Math.max(hours, at);
    return totalReadBacks.take(
        frame,
        state == BatchState.IDLE ? now : hours,
        now,
        () -> pumps.inForce() == null ? usualInState() : pumps.lastSent());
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
    pumps.configure(changed);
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

  /** The advice of this step for the rates, and of the doses' own step for those that are due. */
  Advice advise() {
    Advice rates = advisor.advise(step(), records.log());
    if (!process.hasJumps()) {
      return rates;
    }
    return rates.withDoses(
        process,
        schedule.isDue(hours) ? advisor.advise(schedule.step(hours), records.log()) : null);
  }

  /** The reading that an interlock goes by. With no link, that is the latest assay. */
  double protecting(int s) {
    return settings.linked()
        ? sensors.reading(s)
        : records.assays().latest(s).map(Assays.Result::value).orElse(sensors.reading(s));
  }

  /** How much of a dose has been given so far for a grid point's decision. */
  double givenFor(int point, int action) {
    return records
        .log()
        .amounts(action)
        .sum(schedule.opens(point), Math.min(schedule.closes(point), hours + 2 * Series.INSTANT));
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
    return new Carryover(
        id,
        hours,
        records.plusLogged(totals.atMost(), hours),
        pumps.unattendedFlows(usual()),
        records.log().entries(),
        records.assays());
  }

  /**
   * The latest decision time's number. Past the end, they go on at the last step's interval. With
   * no link, whoever has come early sets the rates too.
   */
  int point() {
    int point = grid.pointAt(hours) + (!settings.linked() && schedule.isEarly(hours) ? 1 : 0);
    double over = hours + Series.INSTANT - grid.end();
    return point < grid.steps() ? point : point + (int) (over / stepHours());
  }

  double nextDecision() {
    int next = point() + 1;
    return next <= grid.steps()
        ? grid.time(next)
        : grid.end() + (next - grid.steps()) * stepHours();
  }

  int step() {
    return !settings.linked() && schedule.isEarly(hours)
        ? schedule.step(hours)
        : grid.stepAt(hours);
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

  /**
   * With no link, only the hours before the start can be missed, until an operator has filled them
   * in.
   */
  double unseenHours() {
    return settings.linked() ? unseenHours : PresumedFeeds.stand(this) ? joinedAt : 0;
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
    return settings.linked() ? pumps.actual(usual(), limits()) : records.log().settingsAt(hours);
  }

  boolean isVolume(int s) {
    return volume != null && s == volume.state;
  }

  boolean gaugeIsLow() {
    return volume != null && volume.gaugeIsLow(limits());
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
