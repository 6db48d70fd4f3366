package org.feedpilot.agent.control;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.estimation.Estimate;

/**
 * A controller at one moment. Nothing in it changes later. Vectors are in the process file's order,
 * with NaN for what is not known.
 *
 * @param alarms worst first
 * @param links whether each link that has reported is up
 * @param batch the one under way, or else the last
 */
public record ControllerStatus(
    Mode mode, List<Alarm> alarms, Map<String, Boolean> links, Optional<Batch> batch) {

  /**
   * A batch as the controller knows it.
   *
   * @param unseenHours those before the agent joined, and those it missed since
   * @param readings NaN for a sensor that is lost
   * @param measurements the same, of the process's measurements
   * @param estimate renewed at each decision, and every quarter of a step
   * @param decision the latest
   * @param sent the agent's setpoint in force; NaN while the plant has the pump. A dose's is its
   *     pump's rate
   * @param applied the latest read-backs or, with no link, the rates set by hand
   * @param fed each action's integral so far
   * @param fedAtMost the most of it that is plausible, which the guard counts
   * @param doses one for each action that is a dose
   * @param setBy the operator whose values are in force
   */
  public record Batch(
      String id,
      BatchState state,
      double hours,
      double unseenHours,
      Optional<NamedPolicy> policy,
      double[] readings,
      double[] measurements,
      Optional<Estimate> estimate,
      Optional<Decision> decision,
      double[] sent,
      double[] applied,
      double[] fed,
      double[] fedAtMost,
      Assays assays,
      BatchLog log,
      List<DoseStatus> doses,
      double nextDecisionHours,
      Optional<String> setBy) {
    static Batch of(ControlLoop loop, Mode mode) {
      ActiveBatch batch = loop.batch;
      boolean inForce = batch.pumps.inForce() != null;
      return new Batch(
          batch.id,
          batch.state(),
          batch.hours(),
          batch.unseenHours(),
          batch.policy,
          batch.sensors.readings(false),
          batch.sensors.measurements(),
          batch.advisor.estimate(),
          loop.last(),
          inForce ? batch.pumps.lastSent() : NamedVectors.unknown(batch.process.actions().size()),
          batch.settings().linked()
              ? batch.pumps.readBacks()
              : batch.records.log().settingsAt(batch.hours()),
          loop.inventory.fed(),
          loop.inventory.fedAtMost(),
          batch.records.assays(),
          batch.records.log(),
          loop.doses.status(mode),
          batch.nextDecision(),
          loop.selector.orderedBy().filter(who -> inForce));
    }
  }
}
