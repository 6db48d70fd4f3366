package org.feedpilot.engine.importer;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** What was changed or left out while reading: one line for each kind, however often it came. */
final class RepairLog {
  private static final class Tally {
    final String first;
    long count;

    Tally(String first) {
      this.first = first;
    }
  }

  private final Map<String, Tally> tallies = new LinkedHashMap<>();

  /** Counts a repair. {@code what} is a sentence without its full stop. */
  void add(String what, Supplier<String> place) {
    tallies.computeIfAbsent(what, unused -> new Tally(place.get())).count++;
  }

  void add(String what, String place) {
    add(what, () -> place);
  }

  void tell(Consumer<String> notes) {
    tallies.forEach(
        (what, tally) ->
            notes.accept(
                what
                    + " ("
                    + tally.first
                    + (tally.count > 1 ? ", and " + (tally.count - 1) + " more" : "")
                    + ")."));
  }
}
