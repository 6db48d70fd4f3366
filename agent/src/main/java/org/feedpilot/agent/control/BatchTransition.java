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
  /** It is the same batch, or the frame has no status. */
  CONTINUES,
  /** Another batch is under way. */
  BEGINS,
  /** No batch that the controller could follow is under way. */
  VACANT,
  /** It has an impossible time. */
  INVALID_TIME;

  /** A state distinguishes two cultures if they would differ by so many of its sensor's errors. */
  private static final double SIGNIFICANT = 3;

  private static final double LEAST_ERROR = 0.05;

  /**
   * A plant may use an id again, so an earlier time means a new batch once the old one has ended.
   * Before that, the readings must show a new culture too: a clock alone may have been reset.
   */
  static BatchTransition of(List<Signal> frame, @Nullable ActiveBatch batch, boolean reconnected) {
    BatchStatus status = statusIn(frame);
    if (status == null) {
      return CONTINUES;
    }
    boolean underWay = status.state() == BatchState.RUNNING || status.state() == BatchState.HELD;
    if (status.state() == BatchState.IDLE) {
      return VACANT;
    }
    if (!Double.isFinite(status.hours()) || status.hours() < 0) {
      return underWay ? INVALID_TIME : VACANT;
    }
    if (batch == null || !batch.id.equals(status.batch())) {
      return underWay ? BEGINS : VACANT;
    }
    boolean earlier = isEarlier(status, batch);
    if (!batch.open()) {
      // A batch that runs on after its end is joined again.
      boolean later = status.hours() + batch.clock.offset() > batch.hours();
      return underWay && (earlier || later) ? BEGINS : VACANT;
    }
    if (earlier && underWay && isJustJoined(batch)) {
      // A plant may show a new batch's id a moment before it resets its clock.
      return BEGINS;
    }
    boolean restarted = earlier && underWay && (reconnected || batch.clock.restarted());
    return restarted && showsNewCulture(status.hours(), frame, batch) ? BEGINS : CONTINUES;
  }

  static @Nullable BatchStatus statusIn(List<Signal> frame) {
    return !frame.isEmpty() && frame.get(frame.size() - 1) instanceof BatchStatus s ? s : null;
  }

  /**
   * What a batch that begins has been given already, if it may be an earlier one going on.
   *
   * @param before the batch before {@code batch}, in case only the id has flickered
   */
  static Optional<Carryover> carryover(
      BatchStatus status,
      List<Signal> frame,
      @Nullable ActiveBatch batch,
      Optional<Carryover> before) {
    if (batch != null && batch.id.equals(status.batch())) {
      boolean resumed = batch.inherited.filter(it -> it.batch().equals(batch.id)).isPresent();
      boolean blind = frame.stream().noneMatch(Signal.Reading.class::isInstance);
      boolean fresh =
          isEarlier(status, batch)
              && (batch.endedByPlant()
                  || (isJustJoined(batch) && !resumed)
                  || (batch.pastEnd() && blind)
                  || showsNewCulture(status.hours(), frame, batch));
      return fresh ? Optional.empty() : Optional.of(batch.carryover());
    }
    boolean flicker = batch != null && batch.open() && batch.followedHours() < batch.stepHours();
    Optional<Carryover> same =
        before.filter(
            it -> it.batch().equals(status.batch()) && (flicker || status.hours() >= it.hours()));
    boolean renamed =
        batch != null && batch.open() && batch.hours() > 0 && !isEarlier(status, batch);
    if (batch == null || !renamed || same.filter(it -> it.hours() > batch.hours()).isPresent()) {
      return same;
    }
    // An id that has come back keeps its own name, with what was fed under the other.
    return Optional.of(batch.carryover().named(same.isPresent() ? status.batch() : batch.id));
  }

  private static boolean isEarlier(BatchStatus status, ActiveBatch batch) {
    return status.hours() + batch.clock.offset()
        < batch.hours() - BatchClock.JITTER * batch.stepHours();
  }

  private static boolean isJustJoined(ActiveBatch batch) {
    return batch.followedHours() < BatchClock.JITTER * batch.stepHours();
  }

  /**
   * Whether most readings are nearer to what a new culture would show at this time than to the old
   * one's last. The volume must agree, and a blank reading proves nothing.
   */
  static boolean showsNewCulture(double hours, List<Signal> frame, ActiveBatch batch) {
    double[] now = batch.sensors.readingsAfter(frame);
    int votes = 0;
    int voters = 0;
    for (int s = 0; s < now.length; s++) {
      State state = batch.process.states().get(s);
      double old = batch.sensors.lastDated(s);
      double expected = state.start() + (old - state.start()) * hours / batch.hours();
      double apart = Math.abs(old - expected);
      double error = Math.max(LEAST_ERROR, state.noise()) * Math.abs(expected);
      if (now[s] == 0 && state.start() > 0 && old > 0) {
        return false;
      }
      if (batch.isVolume(s) && now[s] > Math.max(old, expected) + SIGNIFICANT * error) {
        return false;
      }
      if (apart > SIGNIFICANT * error && !Double.isNaN(now[s])) {
        boolean renewed = Math.abs(now[s] - expected) < apart / 2;
        if (!renewed && batch.isVolume(s)) {
          return false;
        }
        voters++;
        votes += renewed ? 1 : 0;
      }
    }
    return voters == 0 ? batch.pastEnd() : 2 * votes > voters;
  }
}
