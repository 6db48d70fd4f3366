package org.feedpilot.sandbox.plant;

import org.feedpilot.connectors.Signal.BatchState;

/**
 * All that a reactor's controller shows at one instant. Nobody changes its arrays.
 *
 * @param batch the batch's id, empty before the first
 * @param hours since inoculation
 * @param sample rises with each fresh set of readings
 * @param readings by state, and then by measurement; NaN where a sensor is dead or measures nothing
 *     now
 * @param sampledAt the hour at which the assays among them were drawn
 * @param setpoints by action: the values in force, whoever set them
 * @param delivered by action: what the pumps really do
 * @param totals by action: how much of each dose the batch has had
 * @param heartbeat rises each second of wall time
 * @param fallback whether the watchdog has timed out, and put the pumps in fallback
 */
public record PlantSnapshot(
    String batch,
    BatchState phase,
    double hours,
    long sample,
    double[] readings,
    double sampledAt,
    double[] setpoints,
    double[] delivered,
    double[] totals,
    long heartbeat,
    boolean fallback,
    LinkState link) {

  /** The connection to the reactor. Unless it is up, a server sends and accepts nothing. */
  public enum LinkState {
    UP,
    /** The cable is out: the server keeps its sessions. */
    LOST,
    /** The server is starting again, and will have forgotten its clients. */
    RESTARTING
  }
}
