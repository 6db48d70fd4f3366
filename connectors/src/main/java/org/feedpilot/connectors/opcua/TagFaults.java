package org.feedpilot.connectors.opcua;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.connectors.Signal;

/** Which of a reactor's tags are unusable. Each fault is reported once, and so is its end. */
final class TagFaults {
  /** A read or a write of a tag. */
  interface TagAccess<T> {
    T get() throws OpcUaException;
  }

  private final Map<Tag, String> reasons = new HashMap<>();
  private final List<Signal> frame;

  TagFaults(List<Signal> frame) {
    this.frame = frame;
  }

  /** Runs an access, and raises or clears the tag's fault. */
  <T> Optional<T> attempt(Tag tag, TagAccess<T> access) {
    try {
      T result = access.get();
      clear(tag);
      return Optional.of(result);
    } catch (OpcUaException fault) {
      raise(tag, fault.reason());
      return Optional.empty();
    }
  }

  void raise(Tag tag, String reason) {
    if (!reason.equals(reasons.put(tag, reason))) {
      frame.add(new Signal.TagTrouble(tag.name(), reason));
    }
  }

  void clear(Tag tag) {
    if (reasons.remove(tag) != null) {
      frame.add(new Signal.TagRestored(tag.name()));
    }
  }
}
