package org.feedpilot.agent.control;

import java.util.LinkedHashMap;
import java.util.Map;
import org.feedpilot.connectors.Signal;

/** The state of a reactor's links, and the age of its batch time by the monotonic clock. */
final class LinkMonitor {
  /** No plant's batch clock is so coarse that it stands still for longer. */
  private static final double FROZEN_SECONDS = 1800;

  /** A gap in the plant's reports may have been one in the heartbeat, which a watchdog sees. */
  private static final double GAP_SECONDS = 3;

  /** So many times their usual interval is a gap, if the plant reports less often than that. */
  private static final double GAP_INTERVALS = 1.5;

  /** What came before a valid batch time. */
  enum Outage {
    NONE,
    /** It was overdue by so much that the plant's watchdog could have acted. */
    GAP,
    RECONNECTION,
    SILENCE
  }

  private final Map<String, Boolean> links = new LinkedHashMap<>();
  final Map<String, String> linksDown = new LinkedHashMap<>();
  final Map<String, String> tags = new LinkedHashMap<>();
  private double receivedAt;
  private double interval;
  private double movedAt;
  private double invalidUntil;
  private boolean current;
  private boolean reconnected = true;
  private boolean timeIsInvalid;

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

  /** The plant has given a plausible batch time. */
  void validTime(double seconds, boolean moved) {
    // The longest recent interval. One gap raises it little.
    double last = seconds - receivedAt;
    interval = interval == 0 ? last : Math.max(0.95 * interval, Math.min(last, 1.2 * interval + 1));
    receivedAt = seconds;
    movedAt = moved ? seconds : movedAt;
    current = seconds >= invalidUntil;
    reconnected = false;
    timeIsInvalid = false;
  }

  void invalidTime() {
    timeIsInvalid = true;
  }

  /** The batch time is not current until the plant gives it again, no sooner than this. */
  void invalidateUntil(double untilSeconds) {
    current = false;
    invalidUntil = untilSeconds;
  }

  void restart(double seconds) {
    links.clear();
    linksDown.clear();
    tags.clear();
    await(seconds);
  }

  /** Starts waiting for the batch time, with no memory of it. */
  void await(double seconds) {
    validTime(seconds, true);
    interval = 0;
    loseTrack(seconds);
  }

  /** Whatever batch the plant shows next, it may be a new one. */
  void loseTrack(double seconds) {
    invalidateUntil(seconds);
    reconnected = true;
  }

  boolean current() {
    return current;
  }

  /** Whether the plant may have restarted since it last gave the batch time. */
  boolean reconnected() {
    return reconnected;
  }

  boolean timeIsInvalid() {
    return timeIsInvalid;
  }

  Outage outage(double seconds, ControllerSettings settings) {
    if (silent(seconds, settings)) {
      return Outage.SILENCE;
    }
    boolean gap =
        interval > 0 && seconds - receivedAt > Math.max(GAP_SECONDS, GAP_INTERVALS * interval);
    return reconnected ? Outage.RECONNECTION : gap && !timeIsInvalid ? Outage.GAP : Outage.NONE;
  }

  Map<String, Boolean> links() {
    return Map.copyOf(links);
  }

  boolean frozen() {
    return receivedAt - movedAt > FROZEN_SECONDS;
  }

  /** A frozen clock is as bad as none: no total or volume can be counted by it. */
  boolean silent(double seconds, ControllerSettings settings) {
    return frozen() || seconds - receivedAt > settings.silenceSeconds();
  }
}
