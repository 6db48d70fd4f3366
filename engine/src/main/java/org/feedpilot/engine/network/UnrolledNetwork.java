package org.feedpilot.engine.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The paper's network: a node for each variable at each time, standardised across the batches. It
 * knows where each parameter stands in a draw of the {@link GibbsSampler} sampler.
 */
final class UnrolledNetwork {
  /** The paper calls a model invalid if a parameter passes this size. */
  static final double VALID = 1e10;

  final List<GibbsSampler.Vertex> vertices = new ArrayList<>();

  /** [state], as variables. */
  final int[][] parents;

  private final GriddedBatches evidence;
  private final int width;
  private final int[] first; // where each node's parameters begin

  UnrolledNetwork(GriddedBatches evidence, @Nullable TaylorPrior prior) {
    this.evidence = evidence;
    width = evidence.n + evidence.m;
    parents = new int[evidence.n][];
    Arrays.setAll(parents, evidence::parents);
    double[][] data = new double[evidence.steps * width + evidence.n][];
    first = new int[data.length + 1];
    for (int v = 0; v < data.length; v++) {
      int t = v / width;
      int k = v % width;
      VariableStatistics profile = evidence.statistics(k);
      double unit = profile.spread(t);
      data[v] = Arrays.stream(profile.values[t]).map(x -> (x - profile.mean[t]) / unit).toArray();
      int[] edges = t > 0 && k < evidence.n && profile.known[t] ? varying(t - 1, k) : new int[0];
      double[] centres = new double[edges.length + 1];
      if (prior != null && edges.length > 0) {
        for (int i = 0; i < edges.length; i++) {
          centres[i] = prior.slope(t - 1, k, edges[i]) * spread(t - 1, edges[i]) / unit;
        }
        centres[edges.length] = (prior.next(t - 1, k) - profile.mean[t]) / unit;
      }
      int[] nodes = Arrays.stream(edges).map(j -> (t - 1) * width + j).toArray();
      vertices.add(GibbsSampler.Vertex.of(v, nodes, centres, data));
      first[v + 1] = first[v] + edges.length + 2;
    }
  }

  /** The length of a draw. */
  int size() {
    return first[first.length - 1];
  }

  /**
   * Puts a draw into one lane, as deviations from its own means. An invalid draw stays at its
   * means, and so adds nothing to the gradient.
   */
  void load(double[] draw, Ensemble ensemble, int lane) {
    boolean valid = true;
    for (double parameter : draw) {
      valid &= Math.abs(parameter) < VALID;
    }
    for (int k = 0; k < evidence.n; k++) {
      VariableStatistics profile = evidence.statistics(k);
      double start = (evidence.process.states().get(k).start() - profile.mean[0]) / spread(0, k);
      ensemble.offset[0][k][lane] = valid && profile.sd[0] > 0 ? start - mean(draw, k) : 0;
    }
    for (int t = 0; t < evidence.steps; t++) {
      for (int k = 0; k < evidence.n; k++) {
        int v = (t + 1) * width + k;
        int[] nodes = vertices.get(v).parents();
        for (int i = 0, edge = 0; edge < nodes.length; i++) {
          if (t * width + parents[k][i] == nodes[edge]) {
            ensemble.slope[t][k][i][lane] = valid ? draw[first[v] + edge] : 0;
            edge++;
          }
        }
      }
    }
  }

  /** A draw in the process's own units. */
  Network network(double[] draw) {
    List<NodeEquation> equations = new ArrayList<>();
    for (int k = 0; k < evidence.n; k++) {
      VariableStatistics profile = evidence.statistics(k);
      NodeEquation equation = NodeEquation.blank(parents[k], evidence.steps);
      for (int t = 0; t <= evidence.steps; t++) {
        int v = t * width + k;
        double unit = profile.sd[t] > 0 ? spread(t, k) : 0;
        double standard = mean(draw, v);
        int[] nodes = vertices.get(v).parents();
        for (int edge = 0; edge < nodes.length; edge++) {
          int j = nodes[edge] % width;
          double slope = draw[first[v] + edge];
          standard -= slope * mean(draw, nodes[edge]);
          equation.slope()[Arrays.binarySearch(parents[k], j)][t - 1] =
              slope * unit / spread(t - 1, j) - (j == k ? 1 : 0);
        }
        equation.rise()[t] = profile.mean[t] + unit * standard - (t > 0 ? profile.mean[t - 1] : 0);
        equation.noise()[t] =
            profile.known[t] ? spread(t, k) * Math.sqrt(draw[first[v + 1] - 1]) : 0;
      }
      equations.add(equation);
    }
    return new Network(evidence.process, evidence.centre(), equations);
  }

  private double mean(double[] draw, int node) {
    return draw[first[node + 1] - 2];
  }

  private double spread(int t, int variable) {
    return evidence.statistics(variable).spread(t);
  }

  /** The parents that differ between the batches; the others can show no effect. */
  private int[] varying(int t, int state) {
    return Arrays.stream(parents[state]).filter(j -> evidence.statistics(j).sd[t] > 0).toArray();
  }
}
