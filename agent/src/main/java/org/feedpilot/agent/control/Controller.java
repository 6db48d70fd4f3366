package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.feedpilot.agent.alarm.Condition;
import org.feedpilot.agent.alarm.Panel;
import org.feedpilot.agent.control.Effect.Outcome;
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
  private static final double RETRY_SECONDS = 1;

  private record Flight(Run run, Pilot pilot) {}

  private final Bioprocess process;
  private final Authority authority;
  private final Contact contact = new Contact();
  private final Panel panel = new Panel();
  private final List<Effect> effects = new ArrayList<>();
  private Settings settings;
  private Mode mode;
  private @Nullable Flight flight;
  private double seconds;

  /** The sequence of the setpoint that a finished batch left the pumps with, or 0. */
  private long finalStop;

  public Controller(Bioprocess process, Settings settings, Mode mode) {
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
    if (status == null || succession(status) != Succession.BEGINS) {
      return List.of(new Event.Frame(frame));
    }
    long sequence = flight == null ? 0 : flight.pilot().sequence();
    Optional<NamedPolicy> policy = policyFor.get();
    var begin = new Event.Begin(status.batch(), policy, settings, authority.chosen(), sequence);
    return underWay()
        ? List.of(new Event.Leave(), begin, new Event.Frame(frame))
        : List.of(begin, new Event.Frame(frame));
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
    flight = null;
    finalStop = 0;
    settleMode();
    var run = new Run(process, begin);
    flight = new Flight(run, new Pilot(run, mode, begin.sequence()));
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
      flight.pilot().ask("agent restarted");
    }
  }

  private void hear(List<Signal> frame) {
    BatchStatus status = statusIn(frame);
    Succession succession = status == null ? Succession.CONTINUES : succession(status);
    frame.forEach(this::notice);
    if (succession == Succession.NONSENSE) {
      contact.heardNonsense();
    } else if (succession != Succession.CONTINUES) {
      vacate();
    } else if (flight != null && underWay()) {
      follow(flight, frame, status);
    }
  }

  /** A flicker of the state must not reset a batch's totals, so the plant has to insist. */
  private void vacate() {
    if (flight != null && underWay() && !flight.run().harvested()) {
      contact.loseTrack(seconds);
      flight.run().vanish();
      if (!contact.silent(seconds, settings)) {
        return;
      }
    }
    leave();
    contact.heard(seconds, true);
  }

  private void follow(Flight now, List<Signal> frame, @Nullable BatchStatus status) {
    Run run = now.run();
    if (status != null) {
      if (contact.silent(seconds, settings)) {
        run.missUntil(status.hours());
        now.pilot().renew("plant heard again");
      } else if (contact.reconnected()) {
        run.missUntil(status.hours());
      }
      contact.heard(seconds, status.hours() > run.hours() || status.state() != BatchState.RUNNING);
    }
    run.take(frame, status);
    if (!run.open()) {
      finish(now, run.state() == BatchState.COMPLETE ? Outcome.COMPLETE : Outcome.ABORTED, true);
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
      if (written.outcome() == Signal.Outcome.ACCEPTED) {
        authority.forgiveWrites();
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
    }
    contact.doubt(notBefore);
  }

  private void letGo() {
    if (flight != null) {
      flight.pilot().transfer(Mode.ADVISORY);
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
    }
    boolean hadPumps = ended.pilot().inForce().isPresent();
    Optional<Decision> landing = ended.pilot().land();
    landing.ifPresent(this::decided);
    finalStop = hadPumps ? ended.pilot().sequence() : 0;
    if (hadPumps && landing.isEmpty() && authority.writesFailing()) {
      authority.stopFailed("the last write failed");
    }
    effects.add(new Effect.Finished(outcome, ended.run().status(ended.pilot().last())));
  }

  private Optional<String> objection(Order order) {
    if (order instanceof Order.Acknowledge) {
      return Desk.objection(order, process, status(), false);
    }
    boolean live = underWay() && !contact.silent(seconds, settings);
    return authority
        .trouble()
        .or(() -> Desk.objection(order, process, status(), live))
        .or(() -> order instanceof Order.Accept accept ? outdated(accept) : Optional.empty());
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
      flight.run().advisor.assay(assay.hours(), state, assay.value());
      flight.pilot().ask("assay entered");
    } else if (order instanceof Order.SetFeed feed) {
      authority.choose(Mode.MANUAL);
      settleMode();
      flight.pilot().keep(Desk.changed(flight.pilot().kept(), feed.values(), process));
    } else {
      flight.pilot().accept();
    }
  }

  private void settleMode() {
    Mode next = authority.mode(flight != null && underWay() && flight.run().unfitForPolicy());
    if (next != mode) {
      mode = next;
      effects.add(new Effect.ModeChanged(next));
      if (flight != null) {
        flight.pilot().transfer(next);
      }
    }
  }

  private void raiseAlarms(@Nullable Flight now, boolean silent) {
    var diagnosis = new Diagnosis(contact, settings);
    List<Condition> conditions =
        now == null
            ? diagnosis.conditions(null, false, null)
            : diagnosis.conditions(now.run(), silent, now.pilot().inForce().orElse(null));
    authority.condition().ifPresent(conditions::add);
    double hours = now == null ? Double.NaN : now.run().hours();
    panel.update(conditions, seconds, hours, alarm -> effects.add(new Effect.Alarmed(alarm)));
  }

  private void decided(Decision decision) {
    effects.add(new Effect.Decided(decision));
  }

  private Succession succession(BatchStatus status) {
    return Succession.of(status, flight == null ? null : flight.run(), contact.reconnected());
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

  public Status status() {
    return new Status(
        mode,
        panel.alarms(),
        Map.copyOf(contact.links),
        Optional.ofNullable(flight).map(f -> f.run().status(f.pilot().last())));
  }
}
