package org.feedpilot.agent.runtime;

import java.util.EnumMap;
import java.util.Map;
import java.util.SplittableRandom;

/** One batch's faults. Each strikes at most once, at a random frame and for a random time. */
final class Luck {
  enum Fault {
    DEAD_SENSOR,
    STUCK_SENSOR,
    SPIKING_SENSOR,
    DRIFTING_SENSOR,
    UNCERTAIN_SENSOR,
    WEAK_PUMP,
    STRONG_PUMP,
    LOST_LINK,
    DEAF_AGENT,
    REFUSED_WRITES,
    CLOCK_GLITCH,
    HOLD,
    ABORT,
    CRASH,
    FULL_DISK,
    FENCED
  }

  private record Spell(int from, int until, int target) {}

  private final Map<Fault, Spell> spells = new EnumMap<>(Fault.class);
  private int frame;

  Luck(SplittableRandom random, int frames, int states) {
    for (Fault fault : Fault.values()) {
      if (random.nextDouble() < (fault.compareTo(Fault.ABORT) < 0 ? 0.3 : 0.12)) {
        int from = 1 + random.nextInt(frames - 1);
        int longest = fault.compareTo(Fault.LOST_LINK) < 0 ? frames : frames / 6;
        spells.put(
            fault, new Spell(from, from + 1 + random.nextInt(longest), random.nextInt(states)));
      }
    }
  }

  void at(int now) {
    frame = now;
  }

  boolean has(Fault fault) {
    Spell spell = spells.get(fault);
    return spell != null && frame >= spell.from() && frame < spell.until();
  }

  boolean has(Fault fault, int state) {
    return has(fault) && spells.get(fault).target() == state;
  }

  boolean begins(Fault fault) {
    return has(fault) && frame == spells.get(fault).from();
  }

  int framesOf(Fault fault) {
    return frame - spells.get(fault).from();
  }
}
