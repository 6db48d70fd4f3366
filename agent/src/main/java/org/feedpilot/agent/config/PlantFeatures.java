package org.feedpilot.agent.config;

import java.util.Optional;
import org.feedpilot.connectors.Command;

/**
 * What a reactor's plant can do, over all its links.
 *
 * @param reportsBatch whether it shows anything of a batch; if not, an operator starts and ends
 *     each
 * @param takesSetpoints if not, an operator sets the pumps
 * @param hasWatchdog whether it gets the agent's heartbeat
 */
public record PlantFeatures(boolean reportsBatch, boolean takesSetpoints, boolean hasWatchdog) {
  /** A reactor with no link. */
  public static final PlantFeatures NONE = new PlantFeatures(false, false, false);

  public static final PlantFeatures ALL = new PlantFeatures(true, true, true);

  PlantFeatures or(PlantFeatures other) {
    return new PlantFeatures(
        reportsBatch || other.reportsBatch,
        takesSetpoints || other.takesSetpoints,
        hasWatchdog || other.hasWatchdog);
  }

  /** What an operator must know if the agent runs pumps that no watchdog would stop. */
  public Optional<String> unprotected() {
    return takesSetpoints && !hasWatchdog
        ? Optional.of("The plant has no watchdog. " + Command.Heartbeat.UNWATCHED)
        : Optional.empty();
  }
}
