package org.feedpilot.agent.control;

import org.feedpilot.engine.series.Series;
import java.util.stream.IntStream;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.List;
import java.util.Optional;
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
  final BatchClock clock;
  private final FeedTotals totals;
  private final Optional<Carryover> carryover;
  private final Optional<VolumeBalance> balance;
  private final Map<String, Series> corrected = new LinkedHashMap<>();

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
  private Assays assays = Assays.NONE;
  private Assays.@Nullable Result overruling;
  private double overruledBy;
  private Assays.@Nullable Result impossible;
  private double[] sound;
  private boolean unattended;
  private double uncounted;
  private boolean endedByPlant = true;
  private double remoteSince = Double.NaN;
  private List<String> offPlan = List.of();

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
    this.clock = new BatchClock(grid);
    this.totals = new FeedTotals(process);
    this.carryover = begin.carryover();
    this.balance =
        process.vessel().map(it -> new VolumeBalance(process, it, policy.map(NamedPolicy::policy)));
    this.sound = sensors.readings();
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
      } else if (signal instanceof Signal.InForce shown && process.actionIndex(shown.action()) >= 0) {
        pumps.inForce(process.actionIndex(shown.action()), shown.value());
      }
    }
    flowUntil(now);
    totals.presume(flows().highest(), clock.takeDropped());
    unattended &= status == null;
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
    totals.gauge(vessel == null ? Double.NaN : sensors.reading(vessel.volume()));
    // Where no sensor is ever lost, nothing else would end the say of a last, high reading.
    if (Double.isInfinite(settings.staleHours()) && step() > gaugedStep) {
      level.lapse();
    }
  }

  /** Takes the hours before the agent came to have been fed as usual. */
  private void join(double now) {
    for (int t = 0; t < grid.steps() && hours < now; t++) {
      flow(Flows.usual(advisor.usual(t)), Math.min(now, grid.time(t + 1)));
    }
    hours = now;
    carryover.ifPresent(earlier -> totals.carryOver(earlier.totalsAt(now, advisor.usual(step()))));
    if (vessel != null) {
      sensors.expect(vessel.volume(), now);
    }
  }

  private void flowUntil(double now) {
    while (hours < now) {
      flow(flows(), Math.min(now, nextDecision()));
    }
  }

  private Flows flows() {
    double[] usual = advisor.usual(step());
    return pumps.flows(state == BatchState.HELD ? stopped(usual) : usual, unattended);
  }

  private void flow(Flows flows, double until) {
    if (hours < grid.end()) {
      advisor.apply(hours, flows.delivered());
    }
    pumps.deliver(flows.delivered(), until - hours, 2 * grid.duration(step()));
    totals.add(point(), hours, until, flows);
    level.pour(inflow(flows.highest()) * (until - hours));
    double outflow = settings.limits().maxOutflow();
    balance.ifPresent(it -> it.flow(inflow(flows.certain()), outflow, hours, until));
    hours = until;
  }

  private double inflow(double[] flows) {
    return vessel == null ? 0 : vessel.feeds().stream().mapToDouble(a -> flows[a]).sum();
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
    var result = new Assays.Result(s, at, reading.value());
    if (age == Age.LATE || !open()) {
      if (good && Assays.isPossible(process.states().get(s), reading.value())) {
        assay(result, false);
      } else if (good) {
        impossible = new Assays.Result(s, hours, reading.value());
      }
    } else if (good) {
      if (!isVolume(s) || level.admits(reading.value())) {
        advisor.observe(at, s, reading.value());
      }
      hear(s, reading.value(), at);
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

  private void hear(int s, double value, double at) {
    if (s >= 0) {
      sensors.hear(s, value, at);
      if (isVolume(s) && level.admits(value)) {
        level.read(value);
        balance.ifPresent(it -> it.read(value));
        gaugedStep = step();
      }
    }
  }

  /** Takes a lab result. A {@code verified} volume outranks the gauge and the count. */
  void assay(Assays.Result result, boolean verified) {
    assays.find(result.state(), result.hours()).ifPresent(this::retract);
    assays = assays.with(result);
    advisor.assay(result.hours(), result.state(), result.value());
    if (verified && vessel != null && isVolume(result.state())) {
      double since = 0;
      for (int a : vessel.feeds()) {
        since += totals.fed()[a] - totals.history(a).interpolated(result.hours());
      }
      double volume = result.value() + since;
      level.overrule(volume);
      overruling = result;
      overruledBy = volume - balance.orElseThrow().least();
      balance.orElseThrow().add(overruledBy);
    }
  }

  void retract(Assays.Result result) {
    assays = assays.without(result.state(), result.hours());
    advisor.retract(result, assays);
    if (result.equals(overruling)) {
      overruling = null;
      level.reinstate();
      balance.ifPresent(it -> it.add(-overruledBy));
    }
  }

  /** Takes an operator's word for an action's total. */
  void correct(int action, double total) {
    totals.correct(action, total);
    corrected.put(process.actions().get(action).name(), totals.history(action));
    advisor.reapply(IntStream.range(0, process.actions().size()).mapToObj(totals::history).toList());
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

  /** Says how many hours may have passed that the batch clock does not show yet. */
  void await(double pendingHours) {
    uncounted = pendingHours;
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

  /** A state as its probe persistently shows it, else as an assay of the last step has it; or NaN. */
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
    if (vessel != null) {
      level.reckon(advisor.atMost(vessel.volume()));
    }
    if (appraisal.remote().isEmpty() || harvested()) {
      remoteSince = Double.NaN;
      offPlan = appraisal.strayed().isEmpty() || harvested() ? List.of() : offPlan;
    } else if (Double.isNaN(remoteSince)) {
      remoteSince = hours;
    } else if (hours - remoteSince >= grid.duration(step()) - Series.INSTANT) {
      offPlan = appraisal.remote();
    }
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
  Situation situation(boolean silent, boolean manual) {
    boolean unknown = silent || (vessel != null && sensors.overdue(vessel.volume(), settings));
    return new Situation(
        hours,
        nextDecision() - hours,
        state == BatchState.RUNNING && (manual || !harvested()),
        unknown ? Double.NaN : Math.max(gauged(), counted()),
        fedAtMost(),
        silent ? Sensors.unknown(process.states().size()) : sensors.readings(),
        List.of());
  }

  private double gauged() {
    return level.volume(settings.limits().maxVolume());
  }

  private double counted() {
    return balance.map(VolumeBalance::least).orElse(0.0);
  }

  /** Whether the vessel must hold more than its gauge shows. */
  boolean gaugeLow() {
    return counted() > gauged();
  }

  double[] fed() {
    return totals.fed();
  }

  double[] fedAtMost() {
    return totals.atMost(flows().highest(), uncounted);
  }

  Carryover carryover() {
    return new Carryover(id, hours, fedAtMost(), flows().highest());
  }

  /** Whether the policy has too little to go on, or is far from its plan. The recipe needs nothing. */
  boolean unfitForPolicy() {
    for (int s = 0; policy.isPresent() && s < process.states().size(); s++) {
      if (sensors.overdue(s, settings)) {
        return true;
      }
    }
    return advisor.failure().isPresent() || !offPlan.isEmpty();
  }

  /** The states that took the batch far from its plan for a whole step, until all are back. */
  List<String> offPlan() {
    return offPlan;
  }

  /** A result that came over a link in the last step, and that no sample could hold. */
  Optional<Assays.Result> impossibleAssay() {
    return Optional.ofNullable(impossible).filter(it -> hours - it.hours() < grid.duration(step()));
  }

  Assays assays() {
    return assays;
  }

  boolean isVolume(int state) {
    return vessel != null && state == vessel.volume();
  }

  /** The same values after a stop. */
  double[] stopped(double[] values) {
    return settings.limits().stopped(values);
  }

  /** The latest decision time's number. Past the end, decisions go on at the last step's interval. */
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
        fed(),
 fedAtMost(), assays);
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
    clock.forgetPace();
  }
}
