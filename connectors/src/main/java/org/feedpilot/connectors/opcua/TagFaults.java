package org.feedpilot.connectors.opcua;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.connectors.Signal;

/** Which of a reactor's tags are unusable. Each trouble is told once, and so is its end. */
final class TagFaults {
  /** A use of a tag. */
  interface Use<T> {
    T get() throws OpcUaException;
  }

  private final Map<Tag, String> reasons = new HashMap<>();
  private final List<Signal> news = new ArrayList<>();

  /** Tries a use of a tag, and notes whether it worked. */
  <T> Optional<T> attempt(Tag tag, Use<T> use) {
    try {
      T result = use.get();
      clear(tag);
      return Optional.of(result);
    } catch (OpcUaException fault) {
      raise(tag, fault.reason());
      return Optional.empty();
    }
  }

  void raise(Tag tag, String reason) {
    if (!reason.equals(reasons.put(tag, reason))) {
      news.add(new Signal.TagTrouble(tag.name(), reason));
    }
  }

  void clear(Tag tag) {
    if (reasons.remove(tag) != null) {
      news.add(new Signal.TagRestored(tag.name()));
    }
  }

  /** Takes the changes since the last call. */
  List<Signal> drain() {
    var taken = List.copyOf(news);
    news.clear();
    return taken;
  }
}
