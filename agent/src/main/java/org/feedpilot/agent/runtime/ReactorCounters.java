package org.feedpilot.agent.runtime;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.connectors.Signal;
import org.jspecify.annotations.Nullable;

/** One reactor's counts. Any thread may add to them or read them, and none waits. */
final class ReactorCounters {
  private final AtomicLong readings = new AtomicLong();
  private final AtomicLong decisions = new AtomicLong();
  private final AtomicLong setpoints = new AtomicLong();
  private final Map<GuardRule, Long> guardChanges = new ConcurrentHashMap<>();
  private volatile @Nullable Long goodReadingAt;

  void received(List<Signal> frame, long nanos) {
    int count = 0;
    boolean good = false;
    for (Signal signal : frame) {
      if (signal instanceof Signal.Reading reading) {
        count++;
        good |= reading.quality() == Signal.Quality.GOOD;
      }
      good |= signal instanceof Signal.Confirmed;
    }
    readings.addAndGet(count);
    if (good) {
      goodReadingAt = nanos;
    }
  }

  void decided(Decision decision, boolean sent) {
    decisions.incrementAndGet();
    if (sent) {
      setpoints.incrementAndGet();
      for (var change : decision.guarded().changes()) {
        guardChanges.merge(change.rule(), 1L, Long::sum);
      }
    }
  }

  ReactorSnapshot snapshot(ControllerStatus status, long dropped, long nanos) {
    Long last = goodReadingAt;
    return new ReactorSnapshot(
        status,
        last == null ? Double.NaN : (nanos - last) / 1e9,
        readings.get(),
        dropped,
        decisions.get(),
        setpoints.get(),
        Map.copyOf(guardChanges));
  }
}
