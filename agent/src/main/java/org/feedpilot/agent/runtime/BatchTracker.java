package org.feedpilot.agent.runtime;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.entry.ClockAnchor;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchReport;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.engine.process.Grid;

/**
 * Makes up what a plant does not say of its batches: the name, the hours, or all of it, by an
 * operator's orders. The controller and the journal then get a whole {@link BatchStatus}, as from
 * any plant. Only the mailbox's reader uses it.
 */
final class BatchTracker {

  /** A reactor with no link gets a status so often, and before each order. */
  private static final long UNLINKED_NANOS = 10_000_000_000L;

  /** In steps: too short a time to count, as a batch's age or as a step back of its clock. */
  private static final double YOUNG = 0.05;

  private final ReactorConfig config;
  private final Grid grid;
  private final BatchTimer timer;
  private final Controller controller;

  // The latest batch, and its hours when it was last under way.
  private String name = "";
  private double hours;
  private BatchState state = BatchState.IDLE;
  private boolean endedByOperator;

  /** Whether the plant has shown an end since then, and not only a stop. */
  private boolean endShown;

  /** Whether it has shown either. */
  private boolean stopShown;

  private boolean reported;
  private boolean hasId;
  private boolean keepsTime;
  private double shownHours = Double.NaN;
  private OptionalLong statusAt = OptionalLong.empty();

  BatchTracker(ReactorConfig config, BatchTimer timer, Controller controller) {
    this.config = config;
    this.grid = config.process().grid();
    this.timer = timer;
    this.controller = controller;
    this.keepsTime = !config.plant().reportsBatch();
  }

  /** Goes on with the journal's latest batch, unless the plant has ended it. */
  void resume(BatchRecord latest, double known, Optional<ClockAnchor> stored) {
    ClockAnchor anchor = stored.filter(it -> it.batch().equals(latest.batch())).orElse(null);
    Effect.Outcome outcome = latest.outcome().orElse(null);
    if (anchor != null
        && (anchor.ended() || outcome == null || outcome == Effect.Outcome.INTERRUPTED)) {
      name = latest.batch();
      hours = known;
      endedByOperator = anchor.ended() && outcome != null;
      stopShown = outcome == Effect.Outcome.INTERRUPTED;
      state =
          !endedByOperator
              ? BatchState.RUNNING
              : outcome == Effect.Outcome.ABORTED ? BatchState.ABORTED : BatchState.COMPLETE;
      timer.resume(anchor, known, grid.end());
    }
  }

  /** A link's frame, with a whole status in place of a partial one or of none. */
  List<Signal> complete(List<Signal> frame, long nanos) {
    Signal last = frame.isEmpty() ? null : frame.get(frame.size() - 1);
    if (last instanceof BatchReport report) {
      List<Signal> rest = frame.subList(0, frame.size() - 1);
      return with(rest, statusOf(report, rest, nanos));
    } else if (last instanceof BatchStatus || !isByOperator() || name.isEmpty()) {
      return frame;
    }
    // Only the plant's own data show that it is still there.
    boolean heard =
        frame.stream()
            .anyMatch(
                signal ->
                    signal instanceof Signal.Reading
                        || signal instanceof Signal.Confirmed
                        || signal instanceof Signal.ReadBack
                        || signal instanceof Signal.Total
                        || signal instanceof Signal.PlantHeartbeat);
    return heard ? with(frame, status(nanos)) : frame;
  }

  /** A frame with the present status, if no plant gives the pace because the agent runs no pump. */
  Optional<List<Signal>> ownFrame(long nanos, boolean beforeOrder) {
    boolean due =
        beforeOrder
            || config.isLinked()
            || statusAt.isEmpty()
            || nanos - statusAt.getAsLong() >= UNLINKED_NANOS;
    return isByOperator() && !config.plant().takesSetpoints() && state.isUnderWay() && due
        ? Optional.of(List.of(status(nanos)))
        : Optional.empty();
  }

  private boolean isByOperator() {
    return !config.plant().reportsBatch();
  }

  private BatchStatus status(long nanos) {
    if (state.isUnderWay() && keepsTime) {
      timer.checkWallClock();
      hours = Math.max(hours, timer.hoursAt(nanos));
    }
    statusAt = OptionalLong.of(nanos);
    return new BatchStatus(name, state, hours);
  }

  private BatchStatus statusOf(BatchReport report, List<Signal> frame, long nanos) {
    OptionalDouble clock = clockOf(report, nanos);
    BatchState shown = report.state().orElseGet(() -> impliedState(report, clock));
    boolean first = !reported;
    reported = true;
    hasId |= report.id().isPresent();
    shownHours = clock.orElse(Double.NaN);
    if (!shown.isUnderWay()) {
      return stop(shown, clock.orElse(timer.hoursAt(nanos)));
    }
    keepsTime = report.hours().isEmpty();
    if (isNew(report, clock, frame, nanos)) {
      begin(
          report.id().orElseGet(() -> timer.nameFor(clock.orElse(0))),
          clock.orElse(0),
          report.started());
      if (first && clock.isEmpty()) {
        timer.warnOfUnknownAge();
      }
    } else if (endedByOperator) {
      return status(nanos);
    } else if (!report.started().equals(timer.started()) && clock.isPresent()) {
      timer.set(name, clock.getAsDouble(), report.started());
      hours = Math.max(0, clock.getAsDouble());
    }
    // A plant may run again a moment before it resets its clock.
    if (clock.isEmpty() || clock.getAsDouble() > hours) {
      stopShown = false;
      endShown = false;
    }
    hours = report.hours().orElse(hours);
    state = shown;
    return status(nanos);
  }

  /**
   * The plant's hours, or those since its time of inoculation. That is read by the wall clock only
   * once.
   */
  private OptionalDouble clockOf(BatchReport report, long nanos) {
    if (report.started().isEmpty()) {
      return report.hours();
    }
    return OptionalDouble.of(
        report.started().equals(timer.started())
            ? timer.hoursAt(nanos)
            : timer.hoursSince(report.started().get()));
  }

  /**
   * With no state tag, a batch runs while it has an id, a past inoculation, or a clock that has
   * been seen to move.
   */
  private BatchState impliedState(BatchReport report, OptionalDouble clock) {
    boolean running;
    if (hasId || report.id().isPresent()) {
      running = report.id().isPresent() && clock.orElse(0) >= 0;
    } else if (report.started().isPresent()) {
      running = clock.orElse(0) >= 0;
    } else {
      running = clock.isPresent() && (state.isUnderWay() || clock.getAsDouble() > shownHours);
    }
    return running ? BatchState.RUNNING : BatchState.IDLE;
  }

  /**
   * A plant with only a running flag has no other way to show a harvest than to stop near its time.
   */
  private BatchStatus stop(BatchState shown, double at) {
    hours = state.isUnderWay() ? Math.max(hours, at) : hours;
    boolean harvested = shown == BatchState.IDLE && state.isUnderWay() && isNearHarvest();
    stopShown = true;
    endShown |= shown != BatchState.IDLE;
    state = endedByOperator ? state : harvested ? BatchState.COMPLETE : shown;
    return new BatchStatus(name, state, hours);
  }

  private boolean isNearHarvest() {
    int harvest =
        controller
            .status()
            .batch()
            .flatMap(ControllerStatus.Batch::policy)
            .map(it -> it.policy().law().harvest())
            .orElse(grid.steps());
    return grid.pointAt(hours) >= harvest - 1;
  }

  /**
   * A stop alone may be a pause, and a clock alone may have been reset. What is in the vessel must
   * not be forgotten for either.
   */
  private boolean isNew(BatchReport report, OptionalDouble clock, List<Signal> frame, long nanos) {
    if (name.isEmpty() || report.id().filter(id -> !id.equals(name)).isPresent()) {
      return true;
    }
    if (clock.isPresent()) {
      boolean reset =
          keepsTime ? !report.started().equals(timer.started()) : clock.getAsDouble() < hours;
      boolean farBack = clock.getAsDouble() < hours - YOUNG * grid.duration(0);
      return reset
          && (stopShown
              || endedByOperator
              || (farBack && controller.showsNewCulture(frame, clock.getAsDouble())));
    }
    double step = grid.duration(grid.stepAt(hours));
    return stopShown
        && (endShown
            || endedByOperator
            || hours < YOUNG * step
            || timer.hoursAt(nanos) - hours > (isNearHarvest() ? YOUNG : 1) * step
            || controller.showsNewCulture(frame, 0));
  }

  private void begin(String batch, double age, Optional<Instant> started) {
    name = batch;
    hours = Math.max(0, age);
    state = BatchState.RUNNING;
    endedByOperator = false;
    endShown = false;
    stopShown = false;
    timer.set(batch, age, started);
  }

  /** Why an order cannot be carried out, if it cannot. */
  Optional<String> refusal(Order.Timing order) {
    var check = new TimingCheck(grid, new BatchStatus(name, state, hours));
    if (order instanceof Order.Start start) {
      return isByOperator()
          ? check.refusal(start)
          : Optional.of("The plant starts its own batches. Start it there.");
    } else if (!isByOperator() && !reported) {
      return Optional.of(
          "The plant keeps its own account of batches, or has not been heard yet. Do this at the plant.");
    } else if (!state.isUnderWay()) {
      return Optional.of("No batch is under way.");
    } else if (order instanceof Order.SetClock clock) {
      return keepsTime
          ? check.refusal(clock, timer.hours())
          : Optional.of("The plant keeps the batch's hours. Set them at the plant.");
    }
    return Optional.empty();
  }

  /**
   * Carries out a valid order, and returns the frame that shows it to the controller, if one must.
   */
  Optional<List<Signal>> take(Order.Timing order, long nanos) {
    if (order instanceof Order.Start start) {
      begin(start.batch(), start.hours(), Optional.empty());
    } else if (order instanceof Order.End end) {
      state = end.complete() ? BatchState.COMPLETE : BatchState.ABORTED;
      endedByOperator = true;
      timer.end();
    } else {
      timer.set(name, ((Order.SetClock) order).hours(), timer.started());
      return ownFrame(nanos, true);
    }
    return Optional.of(List.of(status(nanos)));
  }

  private static List<Signal> with(List<Signal> frame, BatchStatus status) {
    return Stream.concat(frame.stream(), Stream.of(status)).toList();
  }
}
