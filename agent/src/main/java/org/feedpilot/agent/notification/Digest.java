package org.feedpilot.agent.notification;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * The notifications that go out as one message.
 *
 * @param notifications in the order in which they happened; at least one
 * @param dropped how many older ones did not fit in the queue
 */
record Digest(List<Notification> notifications, int dropped) {
  /** The most urgent notification, and how many come with it. */
  String headline() {
    String first = Collections.min(notifications, Comparator.comparing(Notification::topic)).line();
    int others = notifications.size() - 1 + dropped;
    return others == 0 ? first : first + " (and " + others + " more)";
  }
}
