package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmManager;
import org.feedpilot.agent.guard.Guard;
import org.feedpilot.agent.guard.GuardInput;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/**
 * The controller of one reactor, from batch to batch. {@link #handle} is the control cycle, and
 * every event runs it. One thread at a time may use a controller.
 */
public final class Controller {
  /** Rises when the same events would lead to other decisions. The journal keeps it for replays. */
  public static final int RULES = 4;

  private final Bioprocess process;
  private final LinkMonitor link = new LinkMonitor();
  private final AlarmManager alarms = new AlarmManager();
  private final List<Effect> effects = new ArrayList<>();
  private final ModeMachine modes;
  private final Supervisor supervisor;
  private ControllerSettings settings;
  private double seconds;

  /** What the batch before the latest had, in case the plant comes back to it. */
  private Optional<Carryover> previous = Optional.empty();

  public Controller(Bioprocess process, ControllerSettings settings, Mode mode) {
    this.process = process;
    this.settings = settings;
    this.modes = new ModeMachine(mode);
    this.supervisor = new Supervisor(modes, link, effects);
  }

  /** Runs the cycle for one event at a time by the monotonic clock, and returns its effects. */
  public List<Effect> handle(long millis, Event event) {
    seconds = millis / 1000.0;
    effects.clear();

    // 1. Take inputs. While the batch time is not live, no decision is due and only cuts are made.
    Optional.ofNullable(supervisor.latest()).ifPresent(latest -> latest.doses.at(seconds));
    takeInputs(event);
    supervisor.updateMode();
    ControlLoop loop = supervisor.running();
    boolean silent = loop != null && link.silent(seconds, settings);
    boolean live = link.current() && !silent;

    // A second pass follows if the new estimate has changed the mode.
    for (boolean pass = true; pass && loop != null; pass = supervisor.updateMode()) {
      ActiveBatch batch = loop.batch;
      Mode mode = modes.mode();
      loop.inventory.followLog();
      if (live && loop.doses.needsStop() && !loop.scheduler.pending()) {
        loop.scheduler.request("dose stopped");
      }
      String due = live ? loop.scheduler.poll(mode, loop.last().isPresent()) : null;

      // 2. Estimate, for each decision and a few times between them.
      boolean estimating = due != null || (live && batch.estimateIsOld());
      if (estimating) {
        batch.estimate();
      }
      GuardInput plant = loop.inventory.guardInput(silent, mode);
      if (live) {
        loop.hysteresis.update(plant);
      }
      if (due == null && batch.pumps.inForce() == null) {
        continue;
      }

      // 3. Advise. Between decisions, what was wanted stands.
      Advice advice = due != null ? batch.advise() : loop.last().orElseThrow().advice();
      double[] selected =
          due != null ? loop.selector.select(mode, advice) : loop.selector.standing(mode);
      double[] wanted = loop.doses.wanted(selected, mode);

      // 4. Guard.
      if (estimating) {
        loop.predictor.predict(plant, wanted);
      }
      GuardInput input = loop.withCaps(plant, mode);
      GuardResult allowed = Guard.check(input, loop.transfer.approach(mode, wanted), wanted);

      // 5. Reconcile what is allowed with the setpoint in force.
      ControlLoop.ControlOutput output =
          due != null
              ? loop.atDecision(due, mode, allowed)
              : loop.betweenDecisions(mode, input, allowed, live);

      // 6. Record. The caller journals each effect before it acts on it.
      if (output != null) {
        supervisor.record(loop.decide(output, mode, advice, silent, seconds), seconds);
      }
    }
    Optional.ofNullable(latestBatch())
        .ifPresent(batch -> effects.addAll(batch.records.takeChanges()));
    recordAlarms(silent);
    boolean inControl =
        modes.mode() != Mode.ADVISORY || (loop != null && loop.batch.pumps.inForce() != null);
    if (event instanceof Event.Tick && inControl && !silent) {
      effects.add(new Effect.Heartbeat());
    }
    return List.copyOf(effects);
  }

  private void takeInputs(Event event) {
    if (event instanceof Event.Frame frame) {
      takeFrame(frame.signals());
    } else if (event instanceof Event.Operate operate) {
      takeOrder(operate.order(), operate.who());
    } else if (event instanceof Event.Begin begin) {
      begin(begin);
    } else if (event instanceof Event.Leave) {
      supervisor.leave(seconds);
    } else if (event instanceof Event.Restart restart) {
      settings = restart.settings();
      supervisor.restart(restart);
      link.restart(seconds);
    } else if (event instanceof Event.RenewSetpoint) {
      supervisor.renew("setpoint renewed", seconds);
    } else if (event instanceof Event.AgentFault fault) {
      supervisor.takeAgentFault(fault.reason());
    }
  }

  private void takeFrame(List<Signal> frame) {
    BatchStatus status = BatchTransition.statusIn(frame);
    BatchTransition transition = BatchTransition.of(frame, latestBatch(), link.reconnected());
    frame.forEach(signal -> supervisor.takeLinkSignal(signal, seconds));
    if (transition == BatchTransition.INVALID_TIME) {
      link.invalidTime();
    }
    ControlLoop loop = supervisor.latest();
    boolean sameBatch = loop != null && (status == null || status.batch().equals(loop.batch.id));
    if (loop != null && sameBatch && !loop.batch.open()) {
      loop.readings.takeAssays(frame);
      supervisor.checkActuators(loop, frame, false, seconds);
    }
    if (transition == BatchTransition.VACANT || transition == BatchTransition.BEGINS) {
      batchAbsent();
    } else if (loop != null && sameBatch && loop.batch.open()) {
      ActiveBatch batch = loop.batch;
      BatchState before = batch.state();
      boolean timed = status != null && transition == BatchTransition.CONTINUES;
      double hours = status != null && timed ? takeTime(loop, status) : Double.NaN;
      List<Signal> signals = batch.withFlows(frame, hours);
      loop.take(signals, status, hours, seconds);
      if (batch.open()) {
        // A plant may well set its pumps itself when the batch's state changes.
        supervisor.checkActuators(loop, signals, batch.state() != before, seconds);
      } else {
        supervisor.finish(loop, seconds);
      }
    }
  }

  /** The batch hour of a status, or NaN if its time is implausible. */
  private double takeTime(ControlLoop loop, BatchStatus status) {
    ActiveBatch batch = loop.batch;
    double offset = batch.clock.offset();
    double hours = batch.hoursOf(status, seconds);
    if (batch.clock.offset() != offset) {
      loop.scheduler.request("batch clock jumped");
    }
    if (Double.isNaN(hours)) {
      link.invalidTime();
    } else {
      loop.resumeAfter(link.outage(seconds, settings), link.reconnected(), hours);
      link.validTime(seconds, hours > batch.hours() || status.state() != BatchState.RUNNING);
    }
    return hours;
  }

  /** Why an order would be refused now, if it would. */
  public Optional<String> refusal(Order order) {
    boolean live = supervisor.running() != null && !link.silent(seconds, settings);
    return supervisor
        .agentFault()
        .filter(fault -> !(order instanceof Order.Acknowledge))
        .or(
            () ->
                OrderValidator.refusal(
                    order, status(), supervisor.latest(), live, settings.linked(), fenced()));
  }

  private void takeOrder(Order order, String who) {
    Optional<String> refusal = refusal(order);
    if (refusal.isPresent()) {
      effects.add(new Effect.Refused(refusal.get()));
    } else if (order instanceof Order.Acknowledge ack) {
      alarms.acknowledge(ack.alarm()).ifPresent(alarm -> effects.add(new Effect.Alarmed(alarm)));
    } else if (order instanceof Order.SetMode set) {
      supervisor.select(set.mode());
    } else if (!(order instanceof Order.Start || order instanceof Order.End)) {
      if (order instanceof Order.SetFeed) {
        supervisor.select(Mode.MANUAL);
      }
      if (order instanceof Order.SetClock) {
        link.invalidateUntil(seconds);
      }
      new OrderExecutor(Objects.requireNonNull(supervisor.latest())).execute(order, who);
    }
  }

  private void begin(Event.Begin begin) {
    ActiveBatch old = latestBatch();
    if (old != null) {
      previous = old.endedByPlant() ? Optional.empty() : Optional.of(old.carryover());
    }
    settings = begin.settings();
    supervisor.begin(new ControlLoop(process, begin), begin.mode());
    link.await(seconds);
  }

  /** A flicker of the state must not reset a batch's totals, so the absence has to last. */
  private void batchAbsent() {
    ControlLoop loop = supervisor.running();
    // Past its end a batch is closed at once. A feed that runs is always stopped first.
    if (loop != null && (!loop.batch.pastEnd() || loop.batch.isFed())) {
      link.loseTrack(seconds);
      loop.batch.suspend();
      if (!link.silent(seconds, settings) || loop.batch.isFed()) {
        return;
      }
    }
    supervisor.leave(seconds);
    link.validTime(seconds, true);
  }

  private void recordAlarms(boolean silent) {
    ControlLoop loop = supervisor.running();
    List<AlarmCondition> conditions =
        new AlarmDetector(link, settings).conditions(loop, modes.selected(), silent);
    ControlLoop latest = supervisor.latest();
    if (latest != null) {
      conditions.addAll(latest.actuators.conditions(seconds));
    }
    if (loop != null) {
      conditions.addAll(loop.doses.conditions());
    }
    modes.shedAlarm().ifPresent(conditions::add);
    double hours = loop == null ? Double.NaN : loop.batch.hours();
    alarms.update(conditions, seconds, hours, alarm -> effects.add(new Effect.Alarmed(alarm)));
  }

  private @Nullable ActiveBatch latestBatch() {
    ControlLoop latest = supervisor.latest();
    return latest == null ? null : latest.batch;
  }

  /**
   * The events to handle for a frame: the frame itself, and before it those that take up a new
   * batch if it shows one.
   *
   * @param policyFor chooses a new batch's policy
   */
  public List<Event> eventsFor(List<Signal> frame, Supplier<Optional<NamedPolicy>> policyFor) {
    BatchStatus status = BatchTransition.statusIn(frame);
    if (status == null
        || BatchTransition.of(frame, latestBatch(), link.reconnected()) != BatchTransition.BEGINS) {
      return List.of(new Event.Frame(frame));
    }
    ControlLoop latest = supervisor.latest();
    long sequence = latest == null ? 0 : latest.sequence();
    var carryover = BatchTransition.carryover(status, frame, latestBatch(), previous);
    var begin =
        new Event.Begin(
            status.batch(), policyFor.get(), settings, modes.selected(), sequence, carryover);
    return supervisor.running() == null
        ? List.of(begin, new Event.Frame(frame))
        : List.of(new Event.Leave(), begin, new Event.Frame(frame));
  }

  /** Takes what is known of a batch that an earlier agent left, and that cannot be replayed. */
  public void carryOver(Carryover unfinished) {
    previous = Optional.of(unfinished);
  }

  /** Takes the batch that another controller has finished, but not its mode or alarms. */
  public void takeEndedBatch(Controller earlier) {
    supervisor.takeEnded(Objects.requireNonNull(earlier.supervisor.latest()));
  }

  /**
   * For a caller with no journal: takes an entry for the latest batch's log, unchecked. It decides
   * nothing.
   */
  public void enter(LogEntry entry) {
    Objects.requireNonNull(latestBatch()).records.enter(entry);
  }

  /** The same for a whole log, before the batch's first frame. */
  public void load(List<LogEntry> entries) {
    Objects.requireNonNull(latestBatch()).records.load(entries);
  }

  /**
   * For the same caller: asks for a decision with the frame of this hour, brought forward if its
   * window has opened.
   */
  public void decideAt(double hours) {
    ControlLoop loop = Objects.requireNonNull(supervisor.latest());
    loop.batch.schedule.anticipate(hours);
    loop.scheduler.request("asked for");
  }

  /** Whether a frame's readings are those of a new culture, and not of the latest batch's. */
  public boolean showsNewCulture(List<Signal> frame, double hours) {
    ActiveBatch batch = latestBatch();
    return batch == null || BatchTransition.showsNewCulture(hours, frame, batch);
  }

  /** Brings the status's estimate up to the batch's present hour. It decides nothing. */
  public void estimate() {
    Optional.ofNullable(latestBatch()).ifPresent(ActiveBatch::estimate);
  }

  /** Whether a newer agent has the reactor, so that nothing at all may be sent. */
  public boolean fenced() {
    return modes.fenced();
  }

  public ControllerStatus status() {
    return new ControllerStatus(
        modes.mode(),
        alarms.alarms(),
        link.links(),
        Optional.ofNullable(supervisor.latest())
            .map(loop -> ControllerStatus.Batch.of(loop, modes.mode())));
  }
}
