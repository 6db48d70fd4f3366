package org.feedpilot.engine.network;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.document.Spelling;

/**
 * How one state changes in each step.
 *
 * <pre>s[t+1] - s[t] = rise[t+1] + sum_i slope[i][t] (x[i][t] - centre) + noise[t+1] z</pre>
 *
 * @param parents the variables x, in order; the state itself is always one
 * @param rise at 0, the mean start
 * @param noise at 0, the start's standard deviation
 */
public record NodeEquation(int[] parents, double[][] slope, double[] rise, double[] noise) {
  /** With room for every step, and all zero. */
  public static NodeEquation blank(int[] parents, int steps) {
    return new NodeEquation(
        parents, new double[parents.length][steps], new double[steps + 1], new double[steps + 1]);
  }

  /** The inverse of {@link #describe}. */
  static NodeEquation read(Node node, int state, List<String> names, int steps) {
    node.allow("rise", "noise", "slopes");
    Map<String, Node> slopes = node.get("slopes").entries();
    slopes.forEach(
        (name, row) -> {
          if (!names.contains(name)) {
            throw row.error("the process has no such variable. " + Spelling.hint(name, names));
          }
        });
    node.get("slopes").get(names.get(state));
    int[] parents = slopes.keySet().stream().mapToInt(names::indexOf).sorted().toArray();
    double[][] slope = new double[parents.length][];
    Arrays.setAll(slope, i -> node.get("slopes").get(names.get(parents[i])).numbers(steps));
    return new NodeEquation(
        parents, slope, node.get("rise").numbers(steps + 1), node.get("noise").numbers(steps + 1));
  }

  Map<String, Object> describe(List<String> names) {
    var slopes = new LinkedHashMap<String, Object>();
    for (int i = 0; i < parents.length; i++) {
      slopes.put(names.get(parents[i]), slope[i]);
    }
    var description = new LinkedHashMap<String, Object>();
    description.put("rise", rise);
    description.put("noise", noise);
    description.put("slopes", slopes);
    return description;
  }

  /** Without the digits that the posterior's spread makes meaningless. */
  NodeEquation rounded() {
    return new NodeEquation(
        parents,
        Arrays.stream(slope).map(row -> Numbers.round(row, 4)).toArray(double[][]::new),
        Numbers.round(rise, 5),
        Numbers.round(noise, 3));
  }
}
