package org.feedpilot.agent.control;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedpilot.agent.guard.GuardInput;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.series.Series;
import org.jspecify.annotations.Nullable;

/** What is known of one batch. It takes in what the plant says, and decides nothing. */
final class ActiveBatch {
  private static final double ESTIMATE_EVERY = 0.25;

  final Bioprocess process;
  final String id;
  final Optional<NamedPolicy> policy;
  final SensorMonitor sensors;
  final PumpState pumps;
  final Advisor advisor;
  final BatchClock clock;
  private final FeedTotals totals;
  private final Optional<Carryover> carryover;
  final OffPlanDetector excursion = new OffPlanDetector();
  private final Map<String, Series> corrected = new LinkedHashMap<>();

  private final Grid grid;
  private final @Nullable VesselVolume volume;
  private ControllerSettings settings;
  private BatchState state = BatchState.IDLE;
  private EstimateDiagnostics appraisal = EstimateDiagnostics.NONE;
  private double hours;
  private double joinedAt;
  private double unseen;
  private double estimatedAt;
  private int gaugedStep;
  private Assays assays = Assays.NONE;
  private Assays.@Nullable Result impossible;
  private double[] sound;
  private boolean unattended;
  private boolean endedByPlant = true;

  ActiveBatch(Bioprocess process, Event.Begin begin) {
    this.process = process;
    this.id = begin.batch();
    this.policy = begin.policy();
    this.settings = begin.settings();
    this.sensors = new SensorMonitor(process);
    this.pumps = new PumpState(process.actions());
    this.advisor = new Advisor(process, policy.map(NamedPolicy::policy));
    this.grid = process.grid();
    this.volume =
        process
            .vessel()
            .map(it -> new VesselVolume(process, it, policy.map(NamedPolicy::policy)))
            .orElse(null);
    this.clock = new BatchClock(grid);
    this.totals = new FeedTotals(process);
    this.carryover = begin.carryover();
    this.sound = sensors.readings();
  }

  /**
   * Takes a frame, and the status that dates it if it has one.
   *
   * <p>A read-back tells what the pump has done since the last frame, so it is counted first. If
   * the batch's state has changed meanwhile, it tells only what the pump does now, and the most
   * that it may have done.
   */
  void take(List<Signal> frame, @Nullable BatchStatus status, double seconds) {
    double now = status == null ? hours : Math.max(hours, status.hours());
    boolean advances = now > hours;
    if (state == BatchState.IDLE) {
      join(now);
    } else if (status != null && status.state() != state) {
      for (Signal signal : frame) {
        if (signal instanceof Signal.ReadBack back && process.actionIndex(back.action()) >= 0) {
          pumps.inForce(process.actionIndex(back.action()), back.value());
        }
      }
      flowUntil(now);
    }
    for (Signal signal : frame) {
      if (signal instanceof Signal.ReadBack back && process.actionIndex(back.action()) >= 0) {
        pumps.readBack(process.actionIndex(back.action()), back.value(), now);
      } else if (signal instanceof Signal.InForce shown
          && process.actionIndex(shown.action()) >= 0) {
        pumps.inForce(process.actionIndex(shown.action()), shown.value());
      }
    }
    if (status != null) {
      double[] highest = flows().highest();
      totals.stall(highest, clock.pending(seconds), now - hours);
      totals.presume(highest, clock.takeDropped());
    }
    flowUntil(now);
    unattended &= status == null;
    state = status == null ? state : status.state();
    for (Signal signal : frame) {
      if (signal instanceof Signal.Reading reading) {
        read(reading);
      } else if (signal instanceof Signal.Confirmed same
          && process.stateIndex(same.variable()) >= 0) {
        hear(process.stateIndex(same.variable()), same.value(), hours);
      }
    }
    sensors.age(hours, settings.staleHours());
    pumps.age(hours, settings.staleHours());
    if (advances) {
      pumps.counted();
    }
    totals.gauge(volume == null ? Double.NaN : sensors.reading(volume.state));
    // Where no sensor is ever lost, nothing else would end the say of a last, high reading.
    if (volume != null && Double.isInfinite(settings.staleHours()) && step() > gaugedStep) {
      volume.level.lapse();
    }
  }

  /** Takes the hours before the agent came to have been fed as usual. */
  private void join(double now) {
    for (int t = 0; t < grid.steps() && hours < now; t++) {
      flow(PumpRates.usual(advisor.usual(t)), Math.min(now, grid.time(t + 1)));
    }
    hours = now;
    joinedAt = now;
    carryover.ifPresent(earlier -> totals.carryOver(earlier.totalsAt(now, advisor.usual(step()))));
    if (volume != null) {
      sensors.expect(volume.state, now);
    }
  }

  private void flowUntil(double now) {
    while (hours < now) {
      flow(flows(), Math.min(now, nextDecision()));
    }
  }

  private PumpRates flows() {
    double[] usual = advisor.usual(step());
    return pumps.flows(
        state == BatchState.HELD && !unattended ? stopped(usual) : usual, unattended);
  }

  private void flow(PumpRates flows, double until) {
    if (hours < grid.end()) {
      advisor.apply(hours, flows.delivered());
    }
    pumps.deliver(flows.delivered(), until - hours, 2 * grid.duration(step()));
    totals.add(point(), hours, until, flows);
    if (volume != null) {
      volume.flow(flows, settings.limits(), hours, until);
    }
    hours = until;
  }

  private void read(Signal.Reading reading) {
    int s = process.stateIndex(reading.variable());
    double at = SampleAge.sampled(reading, hours);
    SampleAge age = SampleAge.of(at, hours, grid);
    if (s < 0 || age == SampleAge.IMPOSSIBLE) {
      return;
    }
    at = Math.min(at, hours);
    boolean good = reading.quality() == Signal.Quality.GOOD && Double.isFinite(reading.value());
    boolean dated = reading.sampled() instanceof Signal.Sampled.AtHours;
    if (good && dated && !Assays.isPossible(process.states().get(s), reading.value())) {
      impossible = new Assays.Result(s, hours, reading.value());
    } else if (age == SampleAge.LATE || !open()) {
      if (good) {
        assay(new Assays.Result(s, at, reading.value()), false);
      }
    } else if (good) {
      if (hear(s, reading.value(), at)) {
        advisor.observe(at, s, reading.value());
      }
    } else {
      sensors.fail(s, at);
    }
  }

  /** Takes the lab's results from a frame that comes after the end. */
  void takeAssays(List<Signal> frame) {
    for (Signal signal : frame) {
      if (signal instanceof Signal.Reading r && r.sampled() instanceof Signal.Sampled.AtHours) {
        read(r);
      }
    }
  }

  /** Takes a probe's value, and says whether it counts. */
  private boolean hear(int s, double value, double at) {
    sensors.hear(s, value, at);
    gaugedStep = isVolume(s) ? step() : gaugedStep;
    return volume == null || !isVolume(s) || volume.read(value);
  }

  /** Takes a lab result. A {@code verified} volume outranks the gauge and the balance. */
  void assay(Assays.Result result, boolean verified) {
    assays.find(result.state(), result.hours()).ifPresent(this::retract);
    assays = assays.with(result);
    advisor.assay(result.hours(), result.state(), result.value());
    if (verified && volume != null && isVolume(result.state())) {
      volume.overrule(result, totals);
    }
  }

  void retract(Assays.Result result) {
    assays = assays.without(result.state(), result.hours());
    advisor.retract(result, assays);
    if (volume != null) {
      volume.retract(result);
    }
  }

  /** Takes an operator's word for an action's total. */
  void correct(int action, double total) {
    totals.correct(action, total);
    corrected.put(process.actions().get(action).name(), totals.history(action));
    advisor.reapply(
        IntStream.range(0, process.actions().size()).mapToObj(totals::history).toList());
  }

  /** Takes the histories that were corrected since the last call. */
  Map<String, Series> takeCorrected() {
    var taken = new LinkedHashMap<>(corrected);
    corrected.clear();
    return taken;
  }

  /** Counts the hours up to this one as having passed with nobody watching. */
  void missUntil(double now) {
    unseen += Math.max(0, now - hours);
    doubtPumps();
  }

  /** Until the next batch time, the plant's watchdog may have had the pumps. */
  void doubtPumps() {
    unattended = true;
  }

  /** Notes the readings as belonging to this culture: the batch time has just been sound. */
  void vouch() {
    sound = sensors.readings();
  }

  double lastSound(int state) {
    return sound[state];
  }

  /** The readings as they would be after a frame. */
  double[] readingsWith(List<Signal> frame) {
    double[] readings = sensors.readings();
    for (Signal signal : frame) {
      if (signal instanceof Signal.Reading r && process.stateIndex(r.variable()) >= 0) {
        boolean good = r.quality() == Signal.Quality.GOOD;
        readings[process.stateIndex(r.variable())] = good ? r.value() : Double.NaN;
      }
    }
    return readings;
  }

  /**
   * A state as its probe persistently shows it, else as an assay of the last step has it; or NaN.
   */
  double level(int s) {
    double probe = sensors.persistent(s);
    return !Double.isNaN(probe)
        ? probe
        : assays.of(s).stream()
            .filter(result -> hours - result.hours() < grid.duration(step()))
            .max(Comparator.comparingDouble(Assays.Result::hours))
            .map(Assays.Result::value)
            .orElse(Double.NaN);
  }

  void estimate() {
    estimatedAt = hours;
    advisor.estimateAt(Math.min(hours, grid.end()));
    appraisal = advisor.appraise(sensors.readings());
    if (volume != null) {
      volume.level.reckon(advisor.atMost(volume.state));
    }
    excursion.update(
        harvested() ? EstimateDiagnostics.NONE : appraisal, hours, grid.duration(step()));
  }

  /** Estimates, and says so, if the last estimate is old. */
  boolean estimateIfOld() {
    boolean old = hours - estimatedAt >= ESTIMATE_EVERY * grid.duration(step());
    if (old) {
      estimate();
    }
    return old;
  }

  /**
   * What the guard must know. While the plant is silent, no measurement protects the batch. Past
   * the end of the plan, only an operator may feed.
   */
  GuardInput situation(boolean silent, boolean manual) {
    boolean unknown = silent || (volume != null && sensors.overdue(volume.state, settings));
    return new GuardInput(
        hours,
        nextDecision() - hours,
        state == BatchState.RUNNING && (manual || !harvested()),
        unknown || volume == null ? Double.NaN : volume.atMost(settings.limits()),
        fedAtMost(),
        silent ? SensorMonitor.unknown(process.states().size()) : sensors.readings(),
        List.of());
  }

  boolean gaugeIsLow() {
    return volume != null && volume.gaugeIsLow(settings.limits());
  }

  double[] fed() {
    return totals.fed();
  }

  double[] fedAtMost() {
    return totals.atMost();
  }

  /** The batch hours since the agent took this batch up. */
  double followedHours() {
    return hours - joinedAt;
  }

  Optional<Carryover> inherited() {
    return carryover;
  }

  Carryover carryover() {
    double[] unwatched = pumps.flows(advisor.usual(step()), true).highest();
    return new Carryover(id, hours, fedAtMost(), unwatched);
  }

  /**
   * Whether the policy has too little to go on, or is far from its plan. The recipe needs nothing.
   */
  boolean unfitForPolicy() {
    for (int s = 0; policy.isPresent() && s < process.states().size(); s++) {
      if (sensors.overdue(s, settings)) {
        return true;
      }
    }
    return advisor.failure().isPresent() || !excursion.states().isEmpty();
  }

  /** A result that came over a link in the last step, and that no sample could hold. */
  Optional<Assays.Result> impossibleAssay() {
    return Optional.ofNullable(impossible).filter(it -> hours - it.hours() < grid.duration(step()));
  }

  Assays assays() {
    return assays;
  }

  boolean isVolume(int state) {
    return volume != null && state == volume.state;
  }

  /** The same values after a stop. */
  double[] stopped(double[] values) {
    return settings.limits().stopped(values);
  }

  /**
   * The latest decision time's number. Past the end, decisions go on at the last step's interval.
   */
  int point() {
    double over = hours + Series.INSTANT - grid.end();
    return harvested()
        ? grid.steps() + (int) (over / grid.duration(grid.steps() - 1))
        : grid.pointAt(hours);
  }

  private double nextDecision() {
    int next = point() + 1;
    return harvested()
        ? grid.end() + (next - grid.steps()) * grid.duration(grid.steps() - 1)
        : grid.time(next);
  }

  /** What a transfer starts from, or null if nobody has said. */
  double @Nullable [] actual() {
    double[] usual = advisor.usual(step());
    double[] actual = pumps.actual(usual);
    // A meter that has failed at 0 must not make a transfer shut off the air.
    for (int a = 0; actual != null && pumps.sent() == null && a < actual.length; a++) {
      if (!settings.limits().isStopped(a) && actual[a] == 0) {
        actual[a] = usual[a];
      }
    }
    return actual;
  }

  ControllerStatus.Batch status(Optional<Decision> decision) {
    double[] sent = pumps.sent();
    return new ControllerStatus.Batch(
        id,
        state,
        hours,
        unseen,
        policy,
        sensors.readings(),
        advisor.estimate(),
        decision,
        sent == null ? SensorMonitor.unknown(process.actions().size()) : sent,
        pumps.readBacks(),
        fed(),
        fedAtMost(),
        assays);
  }

  /** The plant no longer shows this batch. Until it does again, that is as good as a hold. */
  void vanish() {
    state = BatchState.HELD;
  }

  /** Closes a batch whose end the plant has not shown. */
  void end(BatchState how) {
    state = how;
    endedByPlant = false;
  }

  boolean endedByPlant() {
    return !open() && endedByPlant;
  }

  boolean harvested() {
    return grid.pointAt(hours) == grid.steps();
  }

  boolean open() {
    return state != BatchState.COMPLETE && state != BatchState.ABORTED;
  }

  EstimateDiagnostics appraisal() {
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

  ControllerSettings settings() {
    return settings;
  }

  void configure(ControllerSettings changed) {
    settings = changed;
    clock.forgetPace();
  }
}
