package org.feedpilot.agent.control;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import org.feedpilot.agent.guard.GuardInput;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.numerics.Vectors;

/**
 * What a batch has had and what its vessel holds, from the pumps and the log together. The guard
 * goes by it.
 */
final class Inventory {
  private final ActiveBatch batch;
  private final Dosing doses;

  Inventory(ActiveBatch batch, Dosing doses) {
    this.batch = batch;
    this.doses = doses;
  }

  /** Brings the guard's volume up to the log. */
  void followLog() {
    if (batch.volume != null) {
      batch.volume.follow(batch.records.log(), doses.unmetered(), batch.hours());
    }
  }

  /**
   * While the plant is silent, no measurement protects the batch. Past the end of the plan, only an
   * operator may feed.
   */
  GuardInput guardInput(boolean silent, Mode mode) {
    boolean unknown =
        silent
            || batch.volume == null
            || batch.sensors.overdue(batch.volume.state, batch.settings());
    double[] readings = new double[batch.process.states().size()];
    Arrays.setAll(readings, s -> silent ? Double.NaN : batch.protecting(s));
    return new GuardInput(
        batch.process,
        batch.limits(),
        batch.hours(),
        batch.step(),
        batch.nextDecision() - batch.hours(),
        batch.state() == BatchState.RUNNING && (mode == Mode.MANUAL || !batch.pastEnd()),
        unknown ? Double.NaN : volumeNow(),
        fedAtMost(),
        readings,
        doses.progress(),
        List.of());
  }

  /** The most that the vessel may hold, after this hour's own sample and doses. */
  double volumeNow() {
    VesselVolume volume = Objects.requireNonNull(batch.volume);
    OptionalDouble recorded =
        batch.settings().linked()
            ? OptionalDouble.empty()
            : volume.byRecords(batch.records, batch.hours());
    return recorded.orElse(volume.atMost(batch.limits()))
        + batch.records.log().volumeAt(batch.hours());
  }

  double[] fed() {
    return batch.records.plusLogged(batch.totals.fed(), batch.hours());
  }

  double[] fedAtMost() {
    return batch.records.plusLogged(
        Vectors.plus(batch.totals.atMost(), 1, doses.unmetered()), batch.hours());
  }
}
