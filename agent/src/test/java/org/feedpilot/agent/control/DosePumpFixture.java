package org.feedpilot.agent.control;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.journal.entry.DocumentCache;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.Recorder;
import org.feedpilot.agent.journal.entry.Replay;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;

/**
 * A plant in real time that pumps the {@link DosedTank}'s doses, and an agent that can be killed.
 * The agent keeps the journal's own entries, and starts again by replaying them.
 */
final class DosePumpFixture {
  /** In L/h: the first day's 0.03 L takes six minutes. */
  static final double RATE = 0.3;

  static final double PER_SECOND = RATE / 3600;
  static final int WATCHDOG_SECONDS = 10;

  /** What the plant shows of its pump. */
  enum Meter {
    TOTAL,
    FLOW,
    NONE
  }

  /** Where in the handling of an event the agent dies. */
  enum Kill {
    BEFORE_RECORDING,
    BEFORE_SENDING,
    AFTER_SENDING
  }

  final List<Entry> journal = new ArrayList<>();
  Controller controller;
  BatchState state = BatchState.RUNNING;
  double delivery = 1;
  double delivered;
  double totalOffset = 7;
  double setpoint;
  boolean hasWatchdog = true;
  boolean connected = true;
  boolean takesWrites = true;
  boolean alive = true;
  Optional<Kill> kill = Optional.empty();

  private final Meter meter;
  private final List<Signal> answers = new ArrayList<>();
  private final ControllerSettings settings;
  private Recorder recorder = new Recorder("r0", DosedTank.PROCESS);
  private int second;
  private int heardAt;
  private long millis;
  private boolean linkShown;

  DosePumpFixture(Meter meter, Mode mode, String more) {
    this.meter = meter;
    this.settings =
        ControllerSettings.parse(
            "{dose_rates: {bolus: " + RATE + "}, " + more + "}", DosedTank.PROCESS);
    this.controller = new Controller(DosedTank.PROCESS, settings, mode);
  }

  DosePumpFixture run(int seconds) {
    for (int k = 0; k < seconds; k++) {
      if (alive && connected) {
        controller.eventsFor(frame(), () -> Optional.of(DosedTank.POLICY)).forEach(this::handle);
      }
      linkShown = alive && connected;
      if (alive) {
        journal.addAll(recorder.flush());
        handle(new Event.Tick());
      }
      delivered += flow() / 3600;
      second++;
      millis += 1000;
      setpoint = hasWatchdog && second - heardAt >= WATCHDOG_SECONDS ? 0 : setpoint;
    }
    return this;
  }

  private double flow() {
    return delivery * setpoint;
  }

  private List<Signal> frame() {
    List<Signal> frame = new ArrayList<>(linkShown ? answers : List.of(new Signal.LinkUp("plc")));
    answers.clear();
    frame.add(Signal.Reading.of("volume", 1 + delivered));
    if (meter != Meter.NONE) {
      frame.add(
          meter == Meter.TOTAL
              ? new Signal.Total("bolus", totalOffset + delivered)
              : new Signal.ReadBack("bolus", flow()));
    }
    frame.add(new Signal.BatchStatus("b1", state, second / 3600.0));
    return frame;
  }

  void handle(Event event) {
    if (!alive) {
      return;
    }
    List<Effect> effects = controller.handle(millis, event);
    List<Entry> entries = recorder.record(millis, event, effects);
    if (survives(Kill.BEFORE_RECORDING)) {
      journal.addAll(entries);
    }
    if (survives(Kill.BEFORE_SENDING) && connected) {
      effects.forEach(this::send);
    }
    alive = survives(Kill.AFTER_SENDING);
  }

  private boolean survives(Kill moment) {
    return kill.filter(it -> it.compareTo(moment) <= 0).isEmpty();
  }

  private void send(Effect effect) {
    if (effect instanceof Effect.Heartbeat) {
      heardAt = second;
    } else if (effect instanceof Effect.Decided decided
        && decided.decision().outputs().containsKey("bolus")
        && takesWrites) {
      setpoint = decided.decision().outputs().get("bolus");
      heardAt = second;
      answers.add(new Signal.Written(decided.decision().sequence(), Signal.Outcome.ACCEPTED, ""));
    }
  }

  void order(Order order) {
    assertThat(controller.refusal(order)).isEmpty();
    handle(new Event.Operate("ana", "a test", order));
  }

  void restart(boolean resume) {
    kill = Optional.empty();
    alive = true;
    linkShown = false;
    Replay replay = replay();
    assertThat(replay.differences()).isEmpty();
    controller = replay.controller();
    millis = replay.millis();
    recorder = new Recorder("r0", DosedTank.PROCESS);
    recorder.resume("b1");
    handle(new Event.Restart(settings.forPlant(true, hasWatchdog), resume));
  }

  private Replay replay() {
    var documents =
        new DocumentCache(
            hash ->
                journal.stream()
                    .filter(entry -> entry.batch().equals(hash))
                    .findFirst()
                    .orElseThrow()
                    .body());
    var replay =
        new Replay(
            journal.stream()
                .filter(entry -> entry.kind().equals(Entry.BEGIN))
                .findFirst()
                .orElseThrow(),
            documents);
    journal.forEach(replay::accept);
    return replay;
  }

  ControllerStatus.Batch status() {
    return controller.status().batch().orElseThrow();
  }

  DoseStatus dose() {
    return status().doses().get(0);
  }

  List<String> alarms() {
    return controller.status().alarms().stream().filter(Alarm::active).map(Alarm::id).toList();
  }
}
