package org.feedpilot.agent.runtime;

/** What can go wrong in a simulated batch, and for how much of it at most. */
enum FaultKind {
  DEAD_SENSOR(1),
  STUCK_SENSOR(1),
  SPIKING_SENSOR(1),
  DRIFTING_SENSOR(1),
  UNCERTAIN_SENSOR(1),
  GAUGE_LOW(1),
  GAUGE_HIGH(1),
  IMPOSSIBLE_ASSAY(0.3),

  WEAK_PUMP(1),
  STRONG_PUMP(1),
  BLOCKED_PUMP(1),
  STOP_IGNORED(1),
  READ_BACK_STUCK(1),
  READ_BACK_ZERO(1),
  READ_BACK_SPIKING(1),
  READ_BACK_IMPLAUSIBLE(1),

  SETPOINT_RESET(0),
  SETPOINT_CHANGED(0),
  /** A person at the panel puts a value back after each of the agent's writes. */
  PANEL_OVERRIDE(0.3),
  /** The plant reports a setpoint that it does not hold. */
  SETPOINT_MISREPORTED(0.3),

  LOST_LINK(0.17),
  FRAMES_LOST(0.17),
  /** Nothing passes either way, and no link is reported down. Setpoints arrive afterwards. */
  FROZEN_BROKER(0.12),
  REFUSED_WRITES(0.17),

  CLOCK_ZERO(0.17),
  /** The clock starts again from 0, and runs on. */
  CLOCK_RESET(0),
  /** The link is lost, and the clock has been reset when it returns. */
  PLANT_RESTART(0.12),
  CLOCK_LEAP(1),
  /** The clock stands still, and then catches up or runs on from there. */
  CLOCK_FROZEN(0.5),
  ID_FLICKER(0.05),
  STATE_FLICKER(0.08),

  HOLD(0.17),
  ABORT(0),
  LATE_HARVEST(0),
  DEAD_CULTURE(0),
  STALLED_CULTURE(1),

  CRASH(0.1),
  FULL_DISK(0.17),
  FENCED(0);

  /** As a share of the batch. Every fault lasts for a frame at least. */
  final double longest;

  FaultKind(double longest) {
    this.longest = longest;
  }
}
