package org.feedpilot.agent.control;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.feedpilot.engine.process.Bioprocess;

/** Vectors as maps by name, in the process file's order. */
public final class NamedVectors {
  private NamedVectors() {}

  static double[] unknown(int length) {
    double[] values = new double[length];
    Arrays.fill(values, Double.NaN);
    return values;
  }

  public static Map<String, Double> states(Bioprocess process, double[] values) {
    var named = new LinkedHashMap<String, Double>();
    process.states().forEach(state -> named.put(state.name(), values[named.size()]));
    return named;
  }

  public static Map<String, Double> actions(Bioprocess process, double[] values) {
    var named = new LinkedHashMap<String, Double>();
    process.actions().forEach(action -> named.put(action.name(), values[named.size()]));
    return named;
  }
}
