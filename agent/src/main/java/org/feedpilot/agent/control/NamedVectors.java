package org.feedpilot.agent.control;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.feedpilot.engine.process.Bioprocess;

/** Vectors as maps by name, in the process file's order. */
public final class NamedVectors {
  private NamedVectors() {}

  /** Whether two processes' vectors of states and actions mean the same. */
  public static boolean areAlike(Bioprocess one, Bioprocess other) {
    return variables(one).equals(variables(other));
  }

  private static List<List<String>> variables(Bioprocess process) {
    return Stream.concat(
            process.states().stream().map(state -> List.of(state.name(), state.unit())),
            process.actions().stream()
                .map(action -> List.of(action.name(), action.unit(), action.dose() ? "dose" : "")))
        .toList();
  }

  static double[] unknown(int length) {
    double[] values = new double[length];
    Arrays.fill(values, Double.NaN);
    return values;
  }

  public static Map<String, Double> states(Bioprocess process, double[] values) {
    return byState(process, s -> values[s]);
  }

  public static Map<String, Double> measurements(Bioprocess process, double[] values) {
    return byMeasurement(process, k -> values[k]);
  }

  /** A value for each measurement, made from its index. */
  public static <T> Map<String, T> byMeasurement(Bioprocess process, IntFunction<T> value) {
    var named = new LinkedHashMap<String, T>();
    process.measurements().forEach(it -> named.put(it.name(), value.apply(named.size())));
    return named;
  }

  public static Map<String, Double> actions(Bioprocess process, double[] values) {
    return byAction(process, a -> values[a]);
  }

  /** A value for each state, made from its index. */
  public static <T> Map<String, T> byState(Bioprocess process, IntFunction<T> value) {
    var named = new LinkedHashMap<String, T>();
    process.states().forEach(state -> named.put(state.name(), value.apply(named.size())));
    return named;
  }

  /** A value for each action, made from its index. */
  public static <T> Map<String, T> byAction(Bioprocess process, IntFunction<T> value) {
    var named = new LinkedHashMap<String, T>();
    process.actions().forEach(action -> named.put(action.name(), value.apply(named.size())));
    return named;
  }
}
