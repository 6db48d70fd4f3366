package org.feedpilot.agent.control;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.process.State;

/** A batch's lab results that stand: those that were not voided. It never changes. */
public record Assays(List<Result> all) {
  public static final Assays NONE = new Assays(List.of());

  /** No broth holds more. Pure water is 55.5 mol/L. */
  private static final Map<Unit, Double> DENSEST =
      Map.of(Unit.of("g/L"), 1900.0, Unit.of("mol/L"), 56.0, Unit.of("%"), 1000.0);

  /** The states' units, parsed once: a link may date every reading. */
  private static final Map<String, Unit> UNITS = new ConcurrentHashMap<>();

  /** Nor does any count reach this, not even of viruses in a litre. */
  private static final double LARGEST = 1e20;

  /** Two sample times that differ by less, in hours, are one. */
  static final double SAME_TIME = 1e-3;

  /** One lab result, and the batch hour when its sample was drawn. */
  public record Result(int state, double hours, double value) {
    boolean isOf(int other, double at) {
      return state == other && Math.abs(hours - at) < SAME_TIME;
    }
  }

  /** Whether any sample could hold this much. One a little below its floor may be only noise. */
  public static boolean isPossible(State state, double value) {
    Unit unit = UNITS.computeIfAbsent(state.unit(), Unit::of);
    double size = Math.abs(value);
    for (Map.Entry<Unit, Double> most : DENSEST.entrySet()) {
      if (unit.to(most.getKey()).filter(c -> c.apply(size) > most.getValue()).isPresent()) {
        return false;
      }
    }
    return size < LARGEST;
  }

  /** With this result, in place of any of the same sample. */
  public Assays with(Result result) {
    return new Assays(
        Stream.concat(without(result.state, result.hours).all.stream(), Stream.of(result))
            .toList());
  }

  public Assays without(int state, double hours) {
    return new Assays(all.stream().filter(result -> !result.isOf(state, hours)).toList());
  }

  public List<Result> of(int state) {
    return all.stream().filter(result -> result.state == state).toList();
  }

  /** A state's result of the latest sample. */
  Optional<Result> latest(int state) {
    return of(state).stream().max(Comparator.comparingDouble(Result::hours));
  }

  /** The results of one sample. */
  public List<Result> at(double hours) {
    return all.stream().filter(result -> result.isOf(result.state, hours)).toList();
  }

  Optional<Result> find(int state, double hours) {
    return all.stream().filter(result -> result.isOf(state, hours)).findFirst();
  }
}
