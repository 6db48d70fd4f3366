package org.feedpilot.agent.runtime;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;

/** One batch's faults. Each occurs at most once, at a random frame and for a random time. */
final class FaultSchedule {
  private static final int MOST_FAULTS = 6;

  /** {@code target} picks a sensor or a pump, and {@code size} is from 0 to 1. */
  private record Spell(int from, int until, int target, double size) {}

  private final Map<FaultKind, Spell> spells = new EnumMap<>(FaultKind.class);
  private int frame;

  FaultSchedule(SplittableRandom random, List<FaultKind> kinds, int frames) {
    for (int n = random.nextInt(MOST_FAULTS); n >= 0; n--) {
      FaultKind kind = kinds.get(random.nextInt(kinds.size()));
      int from = 1 + random.nextInt(frames - 1);
      int until = from + 1 + (int) (random.nextDouble() * kind.longest * frames);
      spells.put(kind, new Spell(from, until, random.nextInt(1 << 20), random.nextDouble()));
    }
  }

  void at(int now) {
    frame = now;
  }

  /** Ends every fault that is under way. What they have done stays. */
  void clear() {
    spells.replaceAll(
        (kind, it) -> new Spell(it.from, Math.min(it.until, frame), it.target, it.size));
    spells.values().removeIf(spell -> spell.from >= frame);
  }

  boolean has(FaultKind kind) {
    Spell spell = spells.get(kind);
    return spell != null && frame >= spell.from && frame < spell.until;
  }

  /** Whether it is under way, and affects this one of so many sensors or pumps. */
  boolean has(FaultKind kind, int index, int count) {
    return has(kind) && spells.get(kind).target % count == index;
  }

  boolean begins(FaultKind kind) {
    return has(kind) && frame == spells.get(kind).from;
  }

  /** Whether this is the first frame after it. */
  boolean ends(FaultKind kind) {
    return spells.containsKey(kind) && frame == spells.get(kind).until;
  }

  boolean hasBegun(FaultKind kind) {
    return spells.containsKey(kind) && frame >= spells.get(kind).from;
  }

  boolean includes(FaultKind kind) {
    return spells.containsKey(kind);
  }

  int framesOf(FaultKind kind) {
    return frame - spells.get(kind).from;
  }

  double size(FaultKind kind) {
    return spells.get(kind).size;
  }

  @Override
  public String toString() {
    return spells.entrySet().stream()
        .map(it -> it.getKey() + " " + it.getValue().from + "-" + it.getValue().until)
        .collect(Collectors.joining(", "));
  }
}
