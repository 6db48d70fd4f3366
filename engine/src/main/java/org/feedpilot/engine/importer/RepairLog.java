package org.feedpilot.engine.importer;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** What was changed or left out while reading: one line for each kind, however often it came. */
final class RepairLog {
  private final Map<String, String> firstPlaces = new LinkedHashMap<>();
  private final Map<String, Long> counts = new HashMap<>();

  /** Counts a repair. {@code what} is a sentence without its full stop. */
  void add(String what, Supplier<String> place) {
    firstPlaces.computeIfAbsent(what, unused -> place.get());
    counts.merge(what, 1L, Long::sum);
  }

  void add(String what, String place) {
    add(what, () -> place);
  }

  void report(Consumer<String> notes) {
    firstPlaces.forEach(
        (what, place) -> {
          long more = counts.getOrDefault(what, 1L) - 1;
          notes.accept(what + " (" + place + (more > 0 ? ", and " + more + " more" : "") + ").");
        });
  }
}
