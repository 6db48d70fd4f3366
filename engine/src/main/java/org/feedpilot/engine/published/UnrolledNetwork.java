package org.feedpilot.engine.published;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.network.GriddedBatches;
import org.feedpilot.engine.network.Network;
import org.feedpilot.engine.network.NodeEquation;
import org.feedpilot.engine.network.VariableStatistics;
import org.jspecify.annotations.Nullable;

/**
 * The paper's network: a node for each variable at each time, standardised across the batches. It
 * knows where each parameter stands in a draw of the {@link GibbsSampler}.
 */
final class UnrolledNetwork {
  /** The paper calls a model invalid if a parameter passes this size. */
  static final double VALID = 1e10;

  final List<GibbsSampler.Vertex> vertices = new ArrayList<>();

  /** [state], as variables. */
  private final int[][] parents;

  private final GriddedBatches data;
  private final int width;
  private final int[] first; // where each node's parameters begin

  UnrolledNetwork(GriddedBatches data, @Nullable TaylorPrior prior) {
    this.data = data;
    width = data.n + data.m;
    parents = new int[data.n][];
    Arrays.setAll(parents, data::parents);
    double[][] values = new double[data.steps * width + data.n][];
    first = new int[values.length + 1];
    for (int v = 0; v < values.length; v++) {
      int t = v / width;
      int k = v % width;
      VariableStatistics statistics = data.statistics(k);
      double unit = statistics.spread(t);
      values[v] =
          Arrays.stream(statistics.values[t]).map(x -> (x - statistics.mean[t]) / unit).toArray();
      int[] edges = t > 0 && k < data.n && statistics.known[t] ? varying(t - 1, k) : new int[0];
      double[] centres = new double[edges.length + 1];
      if (prior != null && edges.length > 0) {
        for (int i = 0; i < edges.length; i++) {
          centres[i] = prior.slope(t - 1, k, edges[i]) * spread(t - 1, edges[i]) / unit;
        }
        centres[edges.length] = (prior.next(t - 1, k) - statistics.mean[t]) / unit;
      }
      int[] nodes = Arrays.stream(edges).map(j -> (t - 1) * width + j).toArray();
      vertices.add(GibbsSampler.Vertex.of(v, nodes, centres, values));
      first[v + 1] = first[v] + edges.length + 2;
    }
  }

  /** The length of a draw. */
  int size() {
    return first[first.length - 1];
  }

  /**
   * Puts a draw into a linear network, as deviations from its own means. An invalid draw stays at
   * its means, and so adds nothing to the gradient.
   */
  void load(double[] draw, LinearNetwork linear) {
    boolean valid = true;
    for (double parameter : draw) {
      valid &= Math.abs(parameter) < VALID;
    }
    for (int k = 0; k < data.n; k++) {
      VariableStatistics statistics = data.statistics(k);
      double start = (data.process.states().get(k).start() - statistics.mean[0]) / spread(0, k);
      linear.start()[k] = valid && statistics.sd[0] > 0 ? start - mean(draw, k) : 0;
    }
    for (int t = 0; t < data.steps; t++) {
      for (int k = 0; k < data.n; k++) {
        int v = (t + 1) * width + k;
        int[] nodes = vertices.get(v).parents();
        for (int edge = 0; edge < nodes.length; edge++) {
          linear.setSlope(t, k, nodes[edge] % width, valid ? draw[first[v] + edge] : 0);
        }
      }
    }
  }

  /** A draw in the process's own units. */
  Network network(double[] draw) {
    List<NodeEquation> equations = new ArrayList<>();
    for (int k = 0; k < data.n; k++) {
      VariableStatistics statistics = data.statistics(k);
      NodeEquation equation = NodeEquation.blank(parents[k], data.steps);
      for (int t = 0; t <= data.steps; t++) {
        int v = t * width + k;
        double unit = statistics.sd[t] > 0 ? spread(t, k) : 0;
        double standard = mean(draw, v);
        int[] nodes = vertices.get(v).parents();
        for (int edge = 0; edge < nodes.length; edge++) {
          int j = nodes[edge] % width;
          double slope = draw[first[v] + edge];
          standard -= slope * mean(draw, nodes[edge]);
          equation.slope()[Arrays.binarySearch(parents[k], j)][t - 1] =
              slope * unit / spread(t - 1, j) - (j == k ? 1 : 0);
        }
        equation.rise()[t] =
            statistics.mean[t] + unit * standard - (t > 0 ? statistics.mean[t - 1] : 0);
        equation.noise()[t] =
            statistics.known[t] ? spread(t, k) * Math.sqrt(draw[first[v + 1] - 1]) : 0;
      }
      equations.add(equation);
    }
    return new Network(data.process, data.centre(), equations);
  }

  private double mean(double[] draw, int node) {
    return draw[first[node + 1] - 2];
  }

  private double spread(int t, int variable) {
    return data.statistics(variable).spread(t);
  }

  /** The parents that differ between the batches; the others can show no effect. */
  private int[] varying(int t, int state) {
    return Arrays.stream(parents[state]).filter(j -> data.statistics(j).sd[t] > 0).toArray();
  }
}
