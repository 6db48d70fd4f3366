package org.feedpilot.agent.runtime;

import java.util.Optional;
import org.feedpilot.agent.control.Order;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Grid;

/** Checks the name and hours that an operator gives a batch, against the latest one. */
record TimingCheck(Grid grid, Signal.BatchStatus latest) {
  private static final int LONGEST_NAME = 100;

  Optional<String> refusal(Order.Start start) {
    String batch = start.batch();
    if (latest.state().isUnderWay()) {
      return Optional.of(
          "Batch " + Documents.quote(latest.batch()) + " is under way. End it first.");
    } else if (batch.isBlank()
        || batch.length() > LONGEST_NAME
        || batch.chars().anyMatch(Character::isISOControl)) {
      return Optional.of("Name the batch in one line of up to " + LONGEST_NAME + " characters.");
    } else if (!(start.hours() >= 0 && start.hours() < grid.end())) {
      return Optional.of(
          "The hours must be from 0 to below the plan's end at "
              + Numbers.text(grid.end())
              + " h.");
    } else if (batch.equals(latest.batch()) && start.hours() <= latest.hours()) {
      return Optional.of(
          "That is the name of the batch that ended at %s h. Give a new name, or later hours to go on with it."
              .formatted(Numbers.text(latest.hours(), 5)));
    }
    return Optional.empty();
  }

  /** What the controller has counted cannot be taken back. */
  Optional<String> refusal(Order.SetClock clock, double now) {
    double latestHours = 2 * grid.end();
    return clock.hours() >= now && clock.hours() <= latestHours
        ? Optional.empty()
        : Optional.of(
            "The clock can only be set forward, from %s to at most %s h. To set it back, end the batch and start it again."
                .formatted(Numbers.text(now, 5), Numbers.text(latestHours)));
  }
}
