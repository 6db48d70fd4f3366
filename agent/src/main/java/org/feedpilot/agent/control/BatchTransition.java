package org.feedpilot.agent.control;

import java.util.List;
import java.util.Optional;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.engine.process.State;
import org.jspecify.annotations.Nullable;

/** What a status from the plant means for the batch that the controller has. */
enum BatchTransition {
  /** It is the same batch. */
  CONTINUES,
  /** Another batch is under way. */
  BEGINS,
  /** No batch that the controller could follow is under way. */
  VACANT,
  /** It has an impossible time. */
  NONSENSE;

  /** A state tells two cultures apart if they would differ by so many of its sensor's errors. */
  private static final double TELLING = 3;

  private static final double LEAST_ERROR = 0.05;

  /**
   * A plant may use an id again, so an earlier time means a new batch once the old one has ended.
   * Before that, the readings must show a new culture too: a clock alone may have been reset.
   */
  static BatchTransition of(
      BatchStatus status, List<Signal> frame, @Nullable ActiveBatch run, boolean reconnected) {
    boolean underWay = status.state() == BatchState.RUNNING || status.state() == BatchState.HELD;
    if (status.state() == BatchState.IDLE) {
      return VACANT;
    }
    if (!Double.isFinite(status.hours()) || status.hours() < 0) {
      return underWay ? NONSENSE : VACANT;
    }
    if (run == null || !run.id.equals(status.batch())) {
      return underWay ? BEGINS : VACANT;
    }
    boolean earlier = isEarlier(status, run);
    if (!run.open()) {
      // A batch that runs on after its end is joined again.
      boolean later = status.hours() + run.clock.offset() > run.hours();
      return underWay && (earlier || later) ? BEGINS : VACANT;
    }
    if (earlier && underWay && isJustJoined(run)) {
      // A plant may show a new batch's id a moment before it resets its clock.
      return BEGINS;
    }
    boolean restarted = earlier && underWay && (reconnected || run.clock.restarted());
    return restarted && showsNewCulture(status, frame, run) ? BEGINS : CONTINUES;
  }

  /**
   * What a batch that begins has been given already, if it may be an earlier one going on.
   *
   * @param before the batch before {@code run}, in case only the id has flickered
   */
  static Optional<Carryover> carryover(
      BatchStatus status,
      List<Signal> frame,
      @Nullable ActiveBatch run,
      Optional<Carryover> before) {
    if (run != null && run.id.equals(status.batch())) {
      boolean resumed = run.inherited().filter(it -> it.batch().equals(run.id)).isPresent();
      boolean blind = frame.stream().noneMatch(Signal.Reading.class::isInstance);
      boolean fresh =
          isEarlier(status, run)
              && (run.endedByPlant()
                  || (isJustJoined(run) && !resumed)
                  || (run.harvested() && blind)
                  || showsNewCulture(status, frame, run));
      return fresh ? Optional.empty() : Optional.of(run.carryover());
    }
    boolean flicker = run != null && run.open() && run.followedHours() < stepOf(run);
    Optional<Carryover> same =
        before.filter(
            it -> it.batch().equals(status.batch()) && (flicker || status.hours() >= it.hours()));
    boolean renamed = run != null && run.open() && run.hours() > 0 && !isEarlier(status, run);
    if (run == null || !renamed || same.filter(it -> it.hours() > run.hours()).isPresent()) {
      return same;
    }
    // An id that has come back keeps its own name, with what was fed under the other.
    Carryover latest = run.carryover();
    String id = same.isPresent() ? status.batch() : run.id;
    return Optional.of(new Carryover(id, latest.hours(), latest.totals(), latest.flows()));
  }

  private static boolean isEarlier(BatchStatus status, ActiveBatch run) {
    return status.hours() + run.clock.offset() < run.hours() - BatchClock.JITTER * stepOf(run);
  }

  private static boolean isJustJoined(ActiveBatch run) {
    return run.followedHours() < BatchClock.JITTER * stepOf(run);
  }

  private static double stepOf(ActiveBatch run) {
    return run.process.grid().duration(run.step());
  }

  /**
   * Whether most readings are nearer to what a new culture would show at this time than to the old
   * one's last. The volume must agree, and a blank reading proves nothing.
   */
  private static boolean showsNewCulture(BatchStatus status, List<Signal> frame, ActiveBatch run) {
    double[] now = run.readingsWith(frame);
    int votes = 0;
    int voters = 0;
    for (int s = 0; s < now.length; s++) {
      State state = run.process.states().get(s);
      double old = run.lastSound(s);
      double expected = state.start() + (old - state.start()) * status.hours() / run.hours();
      double apart = Math.abs(old - expected);
      double error = Math.max(LEAST_ERROR, state.noise()) * Math.abs(expected);
      if (now[s] == 0 && state.start() > 0 && old > 0) {
        return false;
      }
      if (run.isVolume(s) && now[s] > Math.max(old, expected) + TELLING * error) {
        return false;
      }
      if (apart > TELLING * error && !Double.isNaN(now[s])) {
        boolean renewed = Math.abs(now[s] - expected) < apart / 2;
        if (!renewed && run.isVolume(s)) {
          return false;
        }
        voters++;
        votes += renewed ? 1 : 0;
      }
    }
    return voters == 0 ? run.harvested() : 2 * votes > voters;
  }
}
