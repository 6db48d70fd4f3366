package org.feedpilot.agent.runtime;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** How often each invariant was put to the test, and its first breach in each batch. */
final class InvariantLog {
  record Breach(Invariant invariant, String batch, String evidence) {
    @Override
    public String toString() {
      return invariant.text + ": " + batch + ": " + evidence;
    }
  }

  private final long[] checks = new long[Invariant.values().length];
  private final List<Breach> breaches = new ArrayList<>();
  private final Set<Invariant> breached = EnumSet.noneOf(Invariant.class);
  private Supplier<String> batch = () -> "";

  /** Starts a batch, which a breach will name like this. */
  void begin(Supplier<String> description) {
    batch = description;
    breached.clear();
  }

  /** Call it only where the invariant could fail, since each call counts as a test of it. */
  @SuppressWarnings("EnumOrdinal")
  void require(Invariant invariant, boolean holds, Supplier<?> evidence) {
    checks[invariant.ordinal()]++;
    if (!holds && breached.add(invariant)) {
      breaches.add(new Breach(invariant, batch.get(), String.valueOf(evidence.get())));
    }
  }

  synchronized void add(InvariantLog other) {
    Arrays.setAll(checks, i -> checks[i] + other.checks[i]);
    breaches.addAll(other.breaches);
  }

  @SuppressWarnings("EnumOrdinal")
  long checks(Invariant invariant) {
    return checks[invariant.ordinal()];
  }

  List<Breach> breaches() {
    return breaches;
  }
}
