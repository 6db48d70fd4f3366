package org.feedpilot.connectors.kafka;

import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.feedpilot.connectors.kafka.PlantReport.Item;
import org.feedpilot.connectors.kafka.PlantReport.Tag;

/** The latest value of each of a reactor's tags, which puts those that follow in order. */
final class TagSequencer {
  /** Where a value stands among those before it. */
  enum Order {
    NEW,
    /** The same measurement, vouched for by a later message. */
    REPEATED,
    /** A duplicate, or older than one already taken. */
    PASSED
  }

  private record Latest(Item item, Instant reported) {}

  private final Map<Tag, Latest> latest = new HashMap<>();

  Order enter(Item item, Instant reported) {
    Latest last = latest.get(item.tag());
    Order order = last == null ? Order.NEW : order(item, reported, last);
    if (order != Order.PASSED) {
      latest.put(item.tag(), new Latest(item, reported));
    }
    return order;
  }

  /** Two values may share a time: Telegraf counts whole seconds. */
  private static Order order(Item item, Instant reported, Latest last) {
    if (item.equals(last.item())) {
      return reported.isAfter(last.reported()) ? Order.REPEATED : Order.PASSED;
    }
    return item.time().isBefore(last.item().time()) ? Order.PASSED : Order.NEW;
  }
}
