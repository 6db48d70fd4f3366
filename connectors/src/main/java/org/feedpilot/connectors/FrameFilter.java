package org.feedpilot.connectors;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Stands before a link's listener, on the link's thread. It drops empty frames, and a frame's
 * leading link state if that has not changed.
 */
public final class FrameFilter implements Link.Listener {
  private final Link.Listener listener;
  private final Map<String, Signal> linkStates = new ConcurrentHashMap<>();

  public FrameFilter(Link.Listener listener) {
    this.listener = listener;
  }

  @Override
  public void accept(String reactor, List<Signal> frame) {
    int start = !frame.isEmpty() && repeatsLinkState(reactor, frame.get(0)) ? 1 : 0;
    if (start < frame.size()) {
      listener.accept(reactor, frame.subList(start, frame.size()));
    }
  }

  /** Lets the reactor's next link state pass, whatever it is. */
  public void forget(String reactor) {
    linkStates.remove(reactor);
  }

  private boolean repeatsLinkState(String reactor, Signal signal) {
    return (signal instanceof Signal.LinkUp || signal instanceof Signal.LinkDown)
        && signal.equals(linkStates.put(reactor, signal));
  }
}
