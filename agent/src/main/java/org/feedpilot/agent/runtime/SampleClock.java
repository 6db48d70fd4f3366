package org.feedpilot.agent.runtime;

import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.Sampled;

/**
 * Turns a sample's wall-clock time into batch hours. Only the sample's age is taken from the wall
 * clock; the batch hour of that age comes from marks made by the monotonic one.
 */
final class SampleClock {
  private static final int MOST_MARKS = 64;
  private static final double MILLIS_PER_HOUR = 3_600_000;

  private final Clock wall;
  private final NavigableMap<Long, Double> hoursByMillis = new TreeMap<>();
  private long spacing = 1;
  private String batch = "";

  SampleClock(Clock wall) {
    this.wall = wall;
  }

  /** The frame with every sample time in batch hours. */
  List<Signal> date(List<Signal> frame, long millis) {
    if (!frame.isEmpty() && frame.get(frame.size() - 1) instanceof Signal.BatchStatus status) {
      mark(status, millis);
    }
    var dated = new ArrayList<>(frame);
    dated.replaceAll(signal -> date(signal, millis));
    return dated;
  }

  private Signal date(Signal signal, long millis) {
    if (signal instanceof Signal.Reading r && r.sampled() instanceof Sampled.At at) {
      long age = Duration.between(at.instant(), wall.instant()).toMillis();
      var sampled = new Sampled.AtHours(hoursAt(millis - age));
      return new Signal.Reading(r.variable(), r.value(), r.quality(), sampled);
    }
    return signal;
  }

  private void mark(Signal.BatchStatus status, long millis) {
    Map.Entry<Long, Double> latest = hoursByMillis.lastEntry();
    if (!status.batch().equals(batch) || (latest != null && status.hours() < latest.getValue())) {
      batch = status.batch();
      hoursByMillis.clear();
      spacing = 1;
    } else if (latest != null) {
      Long before = hoursByMillis.lowerKey(latest.getKey());
      if (before != null && latest.getKey() - before < spacing) {
        hoursByMillis.remove(latest.getKey());
      }
    }
    hoursByMillis.put(millis, status.hours());
    if (hoursByMillis.size() > MOST_MARKS) {
      spacing = 2 * (millis - hoursByMillis.firstKey()) / MOST_MARKS;
      List<Long> marks = List.copyOf(hoursByMillis.keySet());
      for (int i = 1; i < marks.size() - 1; i += 2) {
        hoursByMillis.remove(marks.get(i));
      }
    }
  }

  /** Between marks on a straight line; beyond them, an hour for an hour. */
  private double hoursAt(long millis) {
    Map.Entry<Long, Double> before = hoursByMillis.floorEntry(millis);
    Map.Entry<Long, Double> after = hoursByMillis.higherEntry(millis);
    if (before == null || after == null) {
      Map.Entry<Long, Double> nearest = before == null ? after : before;
      return nearest == null
          ? Double.NaN
          : nearest.getValue() + (millis - nearest.getKey()) / MILLIS_PER_HOUR;
    }
    double share = (millis - before.getKey()) / (double) (after.getKey() - before.getKey());
    return before.getValue() + share * (after.getValue() - before.getValue());
  }
}
