package org.feedpilot.agent.runtime;

import static org.feedpilot.agent.runtime.Invariant.END;
import static org.feedpilot.agent.runtime.Invariant.STARVATION;

import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.connectors.Signal.BatchState;

/** Judges whether an operator gets an alarm for a batch that runs late or goes unfed. */
final class AlarmInvariants {
  /** An alarm's delay of 3 s has passed by this poll. */
  private static final int ALARM_POLLS = 3;

  private static final int STARVED_POLLS = 3 * SeededRun.FRAMES_A_STEP;

  /** A plan wants feed if it has more than this share of the pump's range. */
  private static final double WANTED = 0.05;

  private final FaultyPlant plant;
  private final double[][] plan;
  private final InvariantLog log;
  private int latePolls;
  private int starvedPolls;

  AlarmInvariants(FaultyPlant plant, ReactorConfig config, InvariantLog log) {
    this.plant = plant;
    this.plan =
        config.policy().map(it -> it.policy().law().nominal()).orElseGet(config.process()::recipe);
    this.log = log;
  }

  void polled(Poll poll) {
    boolean running = plant.state == BatchState.RUNNING;
    boolean shown = poll.received() && plant.reporter.clockSettled() && !plant.reporter.flickers();
    boolean timed = !plant.reporter.clockUnchecked();
    latePolls = running && shown && timed && isLate() ? latePolls + 1 : 0;
    if (latePolls >= ALARM_POLLS) {
      // A clock that has jumped leaves the hour uncertain, and its own alarm says so.
      log.require(END, poll.hasAlarm("end") || poll.hasAlarm("clock"), () -> plant);
    }
    // A clock that stands still raises its own alarm after 30 minutes, which no batch here lasts.
    if (running && timed && plant.reporter.clockSettled() && starves(poll)) {
      starvedPolls = poll.highAlarm() ? 0 : starvedPolls + 1;
      log.require(STARVATION, starvedPolls <= STARVED_POLLS, () -> plant);
    } else {
      starvedPolls = 0;
    }
  }

  /** The batch's time is the plant's to keep, so its clock must show the end too. */
  private boolean isLate() {
    return plant.culture.isLate() && plant.shown.hours() >= plant.setup.process().grid().end();
  }

  /** Whether a culture that has run out of substrate gets none, though its plan wants feed. */
  private boolean starves(Poll poll) {
    int s = plant.setup.substrate();
    PlantPumps pumps = plant.pumps;
    // Only the read-back can show that a pump is blocked.
    boolean evident = pumps.asked[0] == 0 || pumps.showsFlow(0);
    return poll.granted() == Mode.AUTOMATIC
        && !plant.culture.isLate()
        && pumps.flows[0] == 0
        && evident
        && plan[plant.culture.step()][0] > WANTED * pumps.range(0)
        && plant.culture.state[s] < plant.setup.process().states().get(s).max() / 100;
  }
}
