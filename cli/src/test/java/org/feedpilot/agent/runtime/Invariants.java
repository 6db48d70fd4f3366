package org.feedpilot.agent.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.journal.BatchRecord;
import org.feedpilot.agent.journal.History;
import org.feedpilot.connectors.Command.Setpoint;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;

/** What must hold whatever happens. It judges from outside, and keeps its own idea of authority. */
final class Invariants {
  /** How often each invariant was put to the test. */
  final Map<String, Long> checks = new TreeMap<>();

  private final ReactorConfig config;
  private final Bioprocess process;
  private Mode granted;
  private boolean accepted;
  private Setpoint last;
  private double[] readBacks;

  Invariants(ReactorConfig config) {
    this.config = config;
    this.process = config.process();
    this.granted = config.mode();
  }

  void obeyed(Order order) {
    if (order instanceof Order.SetMode set) {
      granted = set.mode();
      accepted = false;
    } else if (order instanceof Order.SetFeed) {
      granted = Mode.MANUAL;
    } else if (order instanceof Order.Accept) {
      accepted = true;
    }
  }

  void revoke() {
    granted = Mode.ADVISORY;
    accepted = false;
  }

  void batchBegins() {
    accepted = false;
  }

  void restarted(boolean midBatch) {
    accepted = false;
    if (!midBatch) {
      granted = config.mode();
    } else if (!config.resume() || granted == Mode.MANUAL) {
      revoke();
    }
  }

  void heartbeat() {
    require("no write without authority", granted != Mode.ADVISORY || accepted, "a heartbeat");
  }

  void write(Setpoint setpoint, boolean onDisk) {
    require("no write without authority", granted != Mode.ADVISORY || accepted, setpoint);
    require("every write in the journal", onDisk, setpoint);
    require(
        "no decision acted on twice",
        last == null
            || setpoint.epoch() > last.epoch()
            || (setpoint.epoch() == last.epoch() && setpoint.sequence() > last.sequence()),
        setpoint);
    int step = process.grid().stepAt(setpoint.hours());
    for (int a = 0; a < process.actions().size(); a++) {
      Action action = process.actions().get(a);
      double value = setpoint.values().get(action.name());
      boolean inRange = value >= action.min() && value <= action.max();
      require(
          "always within limits",
          process.acts(step, a) ? inRange : value == action.idle(),
          setpoint);
      if (step > 0 && Double.isFinite(action.maxRise())) {
        double from = Math.max(readBacks[a], last == null ? 0 : last.values().get(action.name()));
        double most = action.maxRise() * process.grid().duration(step - 1);
        require("never too fast a rise", value - from <= most + 1e-12, from + " to " + setpoint);
      }
    }
    last = setpoint;
  }

  void told(double[] flows) {
    readBacks = flows;
  }

  /** The pumps have just run on the agent's setpoint. */
  void fed(double[] setpoints, double[] truth) {
    process
        .vessel()
        .filter(vessel -> vessel.feeds().stream().anyMatch(a -> setpoints[a] > 0))
        .ifPresent(
            vessel -> {
              double volume = truth[vessel.volume()];
              require("never an overflow", volume <= vessel.capacity(), volume);
            });
  }

  /** The agent has heard the plant, has the pumps, and knows of a reason to stop the first one. */
  void mustStop(String reason, double[] setpoints) {
    require(
        "no feed " + reason,
        !config.settings().limits().isStopped(0) || setpoints[0] == 0,
        setpoints[0]);
  }

  void journal(History history) {
    var faults = history.verify(Optional.empty()).faults();
    require("the chain is whole", faults.isEmpty(), faults);
    for (BatchRecord batch : history.batches(config.name())) {
      var differences = history.replay(batch).differences();
      require("a replay decides the same", differences.isEmpty(), differences);
    }
  }

  private void require(String invariant, boolean holds, Object evidence) {
    checks.merge(invariant, 1L, Long::sum);
    if (!holds) {
      assertThat(holds).as("%s: %s", invariant, evidence).isTrue();
    }
  }
}
