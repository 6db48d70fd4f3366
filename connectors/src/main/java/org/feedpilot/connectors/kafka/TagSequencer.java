package org.feedpilot.connectors.kafka;

import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.feedpilot.connectors.kafka.format.PlantReport.TagKey;
import org.feedpilot.connectors.kafka.format.PlantReport.TagValue;

/** Detects duplicate and out-of-order values, from the latest value of each of a reactor's tags. */
final class TagSequencer {
  /** How a value compares with the tag's latest. */
  enum Recency {
    NEW,
    /** The same measurement, repeated by a later message. */
    REPEATED,
    /** A duplicate, or older than one already taken. */
    STALE
  }

  private record Latest(TagValue item, Instant reported) {}

  private final Map<TagKey, Latest> latest = new HashMap<>();

  Recency enter(TagValue item, Instant reported) {
    Latest last = latest.get(item.tag());
    Recency order = last == null ? Recency.NEW : order(item, reported, last);
    if (order != Recency.STALE) {
      latest.put(item.tag(), new Latest(item, reported));
    }
    return order;
  }

  /** Two values may share a time: Telegraf counts whole seconds. */
  private static Recency order(TagValue item, Instant reported, Latest last) {
    if (item.equals(last.item())) {
      return reported.isAfter(last.reported()) ? Recency.REPEATED : Recency.STALE;
    }
    return item.time().isBefore(last.item().time()) ? Recency.STALE : Recency.NEW;
  }
}
