package org.feedpilot.agent.control;

import java.util.LinkedHashMap;
import java.util.Map;
import org.feedpilot.connectors.Signal;

/** How well the plant is heard, by the monotonic clock. */
final class LinkMonitor {
  /** No plant's batch clock is so coarse that it stands still for longer. */
  private static final double FROZEN_SECONDS = 1800;

  /** A gap in the plant's reports may have been one in the heartbeat, which a watchdog sees. */
  private static final double GAP_SECONDS = 3;

  /** So many times their usual interval is a gap, if the plant reports less often than that. */
  private static final double GAP_INTERVALS = 1.5;

  final Map<String, Boolean> links = new LinkedHashMap<>();
  final Map<String, String> linksDown = new LinkedHashMap<>();
  final Map<String, String> tags = new LinkedHashMap<>();
  private double heardAt;
  private double interval;
  private double movedAt;
  private double doubtedUntil;
  private boolean current;
  private boolean reconnected = true;
  private boolean nonsense;

  void take(Signal signal) {
    if (signal instanceof Signal.LinkUp up) {
      links.put(up.link(), true);
      linksDown.remove(up.link());
      reconnected = true;
    } else if (signal instanceof Signal.LinkDown down) {
      links.put(down.link(), false);
      linksDown.put(down.link(), down.reason());
    } else if (signal instanceof Signal.TagTrouble trouble) {
      tags.put(trouble.tag(), trouble.reason());
    } else if (signal instanceof Signal.TagRestored restored) {
      tags.remove(restored.tag());
    }
  }

  /** The plant has given a batch time that makes sense. */
  void heard(double seconds, boolean moved) {
    // The longest recent interval. One gap raises it little.
    double last = seconds - heardAt;
    interval = interval == 0 ? last : Math.max(0.95 * interval, Math.min(last, 1.2 * interval + 1));
    heardAt = seconds;
    movedAt = moved ? seconds : movedAt;
    current = seconds >= doubtedUntil;
    reconnected = false;
    nonsense = false;
  }

  void heardNonsense() {
    nonsense = true;
  }

  /** Distrusts the batch time until the plant gives it again, no sooner than this. */
  void doubt(double untilSeconds) {
    current = false;
    doubtedUntil = untilSeconds;
  }

  void restart(double seconds) {
    links.clear();
    linksDown.clear();
    tags.clear();
    await(seconds);
  }

  /** Starts waiting for the batch time, with no memory of it. */
  void await(double seconds) {
    heard(seconds, true);
    interval = 0;
    loseTrack(seconds);
  }

  /** Whatever batch the plant shows next, it may be a new one. */
  void loseTrack(double seconds) {
    doubt(seconds);
    reconnected = true;
  }

  boolean current() {
    return current;
  }

  /** Whether the plant may have restarted since it last gave the batch time. */
  boolean reconnected() {
    return reconnected;
  }

  boolean nonsense() {
    return nonsense;
  }

  /** Whether the batch time is overdue by so much that the plant's watchdog could have acted. */
  boolean gap(double seconds) {
    return interval > 0 && seconds - heardAt > Math.max(GAP_SECONDS, GAP_INTERVALS * interval);
  }

  boolean frozen() {
    return heardAt - movedAt > FROZEN_SECONDS;
  }

  /** A frozen clock is as bad as none: no total or volume can be counted by it. */
  boolean silent(double seconds, ControllerSettings settings) {
    return frozen() || seconds - heardAt > settings.silenceSeconds();
  }
}
