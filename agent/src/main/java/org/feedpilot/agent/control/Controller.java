package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.AlarmManager;
import org.feedpilot.agent.control.Effect.Outcome;
import org.feedpilot.agent.control.Reconciler.Response;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/**
 * The controller of one reactor, from batch to batch. One thread at a time may use it.
 *
 * <p>Each event runs the same cycle: take it in, settle the mode, decide, raise alarms.
 */
public final class Controller {
  /** Rises when the same events would lead to other decisions. The journal keeps it for replays. */
  public static final int RULES = 2;

  private static final double RETRY_SECONDS = 1;

  private record Flight(ActiveBatch run, Pilot pilot, Reconciler reconciler) {}

  private final Bioprocess process;
  private final Authority authority;
  private final LinkMonitor contact = new LinkMonitor();
  private final AlarmManager panel = new AlarmManager();
  private final List<Effect> effects = new ArrayList<>();
  private ControllerSettings settings;
  private Mode mode;
  private @Nullable Flight flight;
  private double seconds;

  /** What the batch before this one had, in case the plant comes back to it. */
  private Optional<Carryover> before = Optional.empty();

  /** The sequence of the setpoint that a finished batch left the pumps with, or 0. */
  private long finalStop;

  public Controller(Bioprocess process, ControllerSettings settings, Mode mode) {
    this.process = process;
    this.settings = settings;
    this.mode = mode;
    this.authority = new Authority(mode);
  }

  /**
   * The events to handle for a frame: the frame itself, and before it those that take up a new
   * batch if it shows one.
   *
   * @param policyFor chooses a new batch's policy
   */
  public List<Event> eventsFor(List<Signal> frame, Supplier<Optional<NamedPolicy>> policyFor) {
    BatchStatus status = statusIn(frame);
    if (status == null || succession(status, frame) != BatchTransition.BEGINS) {
      return List.of(new Event.Frame(frame));
    }
    long sequence = flight == null ? 0 : flight.pilot().sequence();
    Optional<NamedPolicy> policy = policyFor.get();
    Optional<Carryover> carryover =
        BatchTransition.carryover(status, frame, flight == null ? null : flight.run(), before);
    var begin =
        new Event.Begin(status.batch(), policy, settings, authority.chosen(), sequence, carryover);
    return underWay()
        ? List.of(new Event.Leave(), begin, new Event.Frame(frame))
        : List.of(begin, new Event.Frame(frame));
  }

  /** Takes the totals of a batch that an earlier agent left, and that cannot be replayed. */
  public void remember(Carryover unfinished) {
    before = Optional.of(unfinished);
  }

  /** Handles one event at a time by the monotonic clock, and returns what follows from it. */
  public List<Effect> handle(long millis, Event event) {
    seconds = millis / 1000.0;
    effects.clear();
    take(event);
    settleMode();
    Flight now = underWay() ? flight : null;
    boolean silent = now != null && contact.silent(seconds, settings);
    if (now != null) {
      now.pilot().fly(contact.current(), silent).ifPresent(this::decided);
      // The estimate that was just made may show that the policy cannot go on.
      if (settleMode()) {
        now.pilot().fly(contact.current(), silent).ifPresent(this::decided);
      }
    }
    raiseAlarms(now, silent);
    boolean inControl = mode != Mode.ADVISORY || (now != null && now.pilot().inForce().isPresent());
    if (event instanceof Event.Tick && inControl && !silent) {
      effects.add(new Effect.Heartbeat());
    }
    return List.copyOf(effects);
  }

  private void take(Event event) {
    if (event instanceof Event.Frame frame) {
      hear(frame.signals());
    } else if (event instanceof Event.Operate operate) {
      objection(operate.order())
          .ifPresentOrElse(
              reason -> effects.add(new Effect.Refused(reason)), () -> obey(operate.order()));
    } else if (event instanceof Event.Begin begin) {
      begin(begin);
    } else if (event instanceof Event.Leave) {
      leave();
    } else if (event instanceof Event.Restart restart) {
      restart(restart);
    } else if (event instanceof Event.Review) {
      review("setpoint renewed", seconds);
    } else if (event instanceof Event.Trouble trouble) {
      authority.trouble(trouble.reason());
      trouble.reason().ifPresent(reason -> letGo());
    }
  }

  private void begin(Event.Begin begin) {
    settings = begin.settings();
    authority.inherit(begin.mode());
    if (flight != null) {
      before =
          Optional.of(flight.run()).filter(old -> !old.endedByPlant()).map(ActiveBatch::carryover);
    }
    flight = null;
    finalStop = 0;
    settleMode();
    var run = new ActiveBatch(process, begin);
    flight = new Flight(run, new Pilot(run, mode, begin.sequence()), new Reconciler(run));
    contact.await(seconds);
  }

  private void restart(Event.Restart restart) {
    settings = restart.settings();
    authority.restart(restart.resume());
    contact.restart(seconds);
    if (flight != null) {
      flight.run().configure(settings);
      flight.pilot().transfer(mode);
      flight.pilot().release();
      flight.reconciler().release();
      flight.pilot().ask("agent restarted");
    }
  }

  private void hear(List<Signal> frame) {
    BatchStatus status = statusIn(frame);
    BatchTransition succession =
        status == null ? BatchTransition.CONTINUES : succession(status, frame);
    frame.forEach(this::notice);
    Flight now = flight;
    if (now != null && !underWay() && (status == null || status.batch().equals(now.run().id))) {
      now.run().takeAssays(frame);
      reconcile(now, frame, false);
    }
    if (succession == BatchTransition.NONSENSE) {
      contact.heardNonsense();
      if (now != null && underWay() && status != null && status.batch().equals(now.run().id)) {
        followUndated(now, frame, status);
      }
    } else if (succession != BatchTransition.CONTINUES) {
      vacate();
    } else if (now != null && underWay()) {
      follow(now, frame, status);
    }
  }

  /** A flicker of the state must not reset a batch's totals, so the plant has to insist. */
  private void vacate() {
    // Past its end a batch is closed at once. A feed that runs is always stopped first.
    if (flight != null && underWay() && (!flight.run().harvested() || flight.pilot().feeds())) {
      contact.loseTrack(seconds);
      flight.run().vanish();
      flight.run().doubtPumps();
      if (!contact.silent(seconds, settings) || flight.pilot().feeds()) {
        return;
      }
    }
    leave();
    contact.heard(seconds, true);
  }

  private void follow(Flight now, List<Signal> frame, @Nullable BatchStatus shown) {
    ActiveBatch run = now.run();
    BatchState was = run.state();
    BatchStatus status = shown == null ? null : date(now, shown);
    if (shown != null && status == null) {
      contact.heardNonsense();
      followUndated(now, frame, shown);
      return;
    }
    if (status != null) {
      noticeGap(now, status.hours());
      contact.heard(seconds, status.hours() > run.hours() || status.state() != BatchState.RUNNING);
    }
    run.take(frame, status, seconds);
    if (status != null) {
      run.vouch();
    }
    if (run.open()) {
      // A plant may well set its pumps itself when the batch's state changes.
      reconcile(now, frame, run.state() != was);
    } else {
      finish(now, run.state() == BatchState.COMPLETE ? Outcome.COMPLETE : Outcome.ABORTED, true);
    }
  }

  /** The status in batch hours, or null if its time is not believed. An end always counts. */
  private @Nullable BatchStatus date(Flight now, BatchStatus shown) {
    ActiveBatch run = now.run();
    if (settings.isSimulated()) {
      return shown;
    }
    boolean over = shown.state() == BatchState.COMPLETE || shown.state() == BatchState.ABORTED;
    if (over) {
      run.clock.forgetPace();
    }
    double offset = run.clock.offset();
    double hours = run.clock.read(shown.hours(), shown.state() == BatchState.RUNNING, seconds);
    if (run.clock.offset() != offset) {
      now.pilot().ask("batch clock jumped");
    }
    if (Double.isNaN(hours) && !over) {
      return null;
    }
    return new BatchStatus(shown.batch(), shown.state(), Double.isNaN(hours) ? run.hours() : hours);
  }

  /** The readings and the state still protect the batch, and the pumps still run. */
  private void followUndated(Flight now, List<Signal> frame, BatchStatus shown) {
    ActiveBatch run = now.run();
    BatchState was = run.state();
    if (was != BatchState.IDLE) {
      run.take(frame, new BatchStatus(run.id, shown.state(), run.hours()), seconds);
      reconcile(now, frame, run.state() != was);
    }
  }

  private void noticeGap(Flight now, double hours) {
    if (contact.silent(seconds, settings)) {
      now.run().missUntil(hours);
      now.pilot().renew("plant heard again");
      now.pilot().resend("plant heard again");
    } else if (contact.reconnected()) {
      now.run().missUntil(hours);
    } else if (contact.gap(seconds) && !contact.nonsense()) {
      now.run().doubtPumps();
      now.pilot().resend("plant heard again");
    }
  }

  private void reconcile(Flight now, List<Signal> frame, boolean excused) {
    Response response =
        now.reconciler().check(frame, seconds, excused || now.pilot().renewing()).orElse(null);
    if (response instanceof Response.Resend resend) {
      now.pilot().resend(resend.reason());
    } else if (response instanceof Response.HandOver handOver) {
      if (handOver.kind() == AlarmKind.PUMP) {
        now.pilot().stop("pump does not follow").ifPresent(this::decided);
      }
      authority.shed(handOver.kind(), handOver.subject(), handOver.text());
      letGo();
    }
  }

  private void notice(Signal signal) {
    contact.take(signal);
    if (signal instanceof Signal.LinkUp || signal instanceof Signal.LinkDown) {
      authority.forgiveWrites();
    }
    if (signal instanceof Signal.LinkUp) {
      review("link restored", seconds);
    } else if (signal instanceof Signal.Fenced fenced) {
      authority.fence(fenced.reason());
      letGo();
    } else if (signal instanceof Signal.Written written) {
      if (flight != null) {
        flight.run().pumps.written(written.outcome() == Signal.Outcome.ACCEPTED);
        if (written.outcome() == Signal.Outcome.ACCEPTED) {
          flight.reconciler().accepted(written.sequence());
        }
      }
      if (written.outcome() == Signal.Outcome.ACCEPTED) {
        authority.forgiveWrites();
        finalStop = written.sequence() == finalStop ? 0 : finalStop;
      } else if (finalStop > 0 && written.sequence() == finalStop) {
        authority.stopFailed(written.reason());
      } else if (flight != null && flight.pilot().inForce().isPresent()) {
        retry(flight.pilot(), written.reason());
      }
    }
  }

  private void retry(Pilot pilot, String reason) {
    if (authority.writeFailed(reason)) {
      pilot.repeat();
      review("write failed", seconds + RETRY_SECONDS);
    } else {
      letGo();
    }
  }

  private void review(String reason, double notBefore) {
    if (flight != null && mode != Mode.ADVISORY) {
      flight.pilot().renew(reason);
    } else if (flight != null) {
      flight.pilot().resend(reason);
    }
    contact.doubt(notBefore);
  }

  private void letGo() {
    if (flight != null) {
      flight.pilot().transfer(Mode.ADVISORY);
      flight.reconciler().release();
    }
  }

  private void leave() {
    if (flight != null && underWay()) {
      boolean harvested = flight.run().harvested();
      flight.run().end(harvested ? BatchState.COMPLETE : BatchState.ABORTED);
      finish(flight, harvested ? Outcome.COMPLETE : Outcome.INTERRUPTED, false);
    }
  }

  /** No stop is sent once the plant has gone on: it could reach the next batch. */
  private void finish(Flight ended, Outcome outcome, boolean stop) {
    if (!stop) {
      ended.pilot().release();
      ended.reconciler().release();
    }
    boolean hadPumps = ended.pilot().inForce().isPresent();
    Optional<Decision> landing = ended.pilot().land(stop);
    landing.ifPresent(this::decided);
    finalStop = hadPumps || landing.isPresent() ? ended.pilot().sequence() : 0;
    if (hadPumps && landing.isEmpty() && authority.writesFailing()) {
      authority.stopFailed("the last write failed");
    }
    effects.add(new Effect.Finished(outcome, ended.run().status(ended.pilot().last())));
  }

  private Optional<String> objection(Order order) {
    if (order instanceof Order.Acknowledge) {
      return OrderValidator.objection(order, process, status(), false);
    }
    boolean live = underWay() && !contact.silent(seconds, settings);
    return authority
        .trouble()
        .or(() -> OrderValidator.objection(order, process, status(), live))
        .or(() -> order instanceof Order.Accept accept ? outdated(accept) : Optional.empty())
        .or(
            () ->
                order instanceof Order.SetFeed feed && flight != null
                    ? flight.pilot().wouldStop(feed.values())
                    : Optional.empty());
  }

  private Optional<String> outdated(Order.Accept accept) {
    if (authority.fenced()) {
      return Optional.of("Another agent commands this reactor. Choose a mode first.");
    }
    return flight != null && flight.pilot().stillRecommends(accept.sequence())
        ? Optional.empty()
        : Optional.of("The recommendation has changed. Look at the new one.");
  }

  private void obey(Order order) {
    if (order instanceof Order.SetMode set) {
      authority.choose(set.mode());
      if (set.mode() == Mode.ADVISORY) {
        letGo();
      }
    } else if (order instanceof Order.Acknowledge ack) {
      panel.acknowledge(ack.alarm()).ifPresent(alarm -> effects.add(new Effect.Alarmed(alarm)));
    } else if (flight == null) {
      throw new IllegalStateException("The desk let " + order + " through without a batch");
    } else if (order instanceof Order.Assay assay) {
      int state = process.stateIndex(assay.variable());
      flight.run().assay(new Assays.Result(state, assay.hours(), assay.value()), assay.verified());
      flight.pilot().ask("assay entered");
    } else if (order instanceof Order.VoidAssay voided) {
      ActiveBatch run = flight.run();
      run.assays()
          .find(process.stateIndex(voided.variable()), voided.hours())
          .ifPresent(run::retract);
      flight.pilot().ask("assay voided");
    } else if (order instanceof Order.SetTotal total) {
      ActiveBatch run = flight.run();
      total.values().forEach((name, value) -> run.correct(process.actionIndex(name), value));
      flight.pilot().ask("total corrected");
    } else if (order instanceof Order.SetFeed feed) {
      authority.choose(Mode.MANUAL);
      settleMode();
      flight.pilot().keep(OrderValidator.changed(flight.pilot().kept(), feed.values(), process));
    } else {
      flight.pilot().accept();
    }
  }

  /** Says whether the mode has changed. */
  private boolean settleMode() {
    Mode next = authority.mode(flight != null && underWay() && flight.run().unfitForPolicy());
    if (next == mode) {
      return false;
    }
    mode = next;
    effects.add(new Effect.ModeChanged(next));
    if (flight != null) {
      flight.pilot().transfer(next);
    }
    return true;
  }

  private void raiseAlarms(@Nullable Flight now, boolean silent) {
    var diagnosis = new AlarmDetector(contact, settings, authority.chosen());
    List<AlarmCondition> conditions =
        now == null
            ? diagnosis.conditions(null, false, null)
            : diagnosis.conditions(now.run(), silent, now.pilot().inForce().orElse(null));
    if (flight != null) {
      conditions.addAll(flight.reconciler().conditions(seconds));
    }
    authority.condition().ifPresent(conditions::add);
    double hours = now == null ? Double.NaN : now.run().hours();
    panel.update(conditions, seconds, hours, alarm -> effects.add(new Effect.Alarmed(alarm)));
  }

  private void decided(Decision decision) {
    effects.add(new Effect.Decided(decision));
    if (flight != null && decision.setpoint().isPresent()) {
      flight.reconciler().sent(decision.sequence(), decision.verdict().values(), seconds);
    }
  }

  private BatchTransition succession(BatchStatus status, List<Signal> frame) {
    return BatchTransition.of(
        status, frame, flight == null ? null : flight.run(), contact.reconnected());
  }

  private static @Nullable BatchStatus statusIn(List<Signal> frame) {
    return !frame.isEmpty() && frame.get(frame.size() - 1) instanceof BatchStatus s ? s : null;
  }

  /** Whether a batch has begun and not ended. */
  private boolean underWay() {
    return flight != null && flight.run().open();
  }

  /** Brings the status's estimate up to the batch's present hour. It decides nothing. */
  public void estimate() {
    if (flight != null) {
      flight.run().estimate();
    }
  }

  /** Whether a newer agent has the reactor, so that nothing at all may be sent. */
  public boolean fenced() {
    return authority.fenced();
  }

  public ControllerStatus status() {
    return new ControllerStatus(
        mode,
        panel.alarms(),
        Map.copyOf(contact.links),
        Optional.ofNullable(flight).map(f -> f.run().status(f.pilot().last())));
  }
}
