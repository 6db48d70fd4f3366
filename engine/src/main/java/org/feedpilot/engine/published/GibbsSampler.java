package org.feedpilot.engine.published;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.feedpilot.engine.numerics.RandomVariates;
import org.feedpilot.engine.numerics.Vectors;

/**
 * The published sampler, for any linear Gaussian network whose nodes are all observed:
 *
 * <pre>x[v] = mean[v] + sum_p slope[v][p] (x[p] - mean[p]) + noise of variance[v]</pre>
 *
 * An action is a node with no parents, so these three kinds of parameter are the paper's five. A
 * sweep reads only sums of products, and so costs the same for any number of batches.
 */
public final class GibbsSampler {
  /** Priors: a mean or slope is N(its centre, 1), and a variance SCALE / chi²(FREEDOM). */
  static final double FREEDOM = 2;

  static final double SCALE = 0.2;

  /**
   * One node and what the batches say of it.
   *
   * @param parents earlier nodes
   * @param centres the prior mean of each slope and, last, of the node's mean
   * @param products sums of centred products among the parents and, last, the node itself
   */
  record Vertex(int[] parents, double[] centres, double average, double[][] products) {
    /** From {@code data[node][batch]}. */
    static Vertex of(int node, int[] parents, double[] centres, double[][] data) {
      int p = parents.length;
      double[][] centred = new double[p + 1][];
      double average = 0;
      for (int i = 0; i <= p; i++) {
        centred[i] = data[i < p ? parents[i] : node].clone();
        average = Vectors.sum(centred[i]) / centred[i].length;
        Vectors.add(centred[i], -average);
      }
      double[][] products = new double[p + 1][p + 1];
      for (int i = 0; i <= p; i++) {
        for (int j = 0; j <= i; j++) {
          products[i][j] = Vectors.dot(centred[i], centred[j]);
          products[j][i] = products[i][j];
        }
      }
      return new Vertex(parents, centres, average, products);
    }
  }

  private final Vertex[] vertices;
  private final int batches;
  private final RandomVariates variates;
  private final ContinuousSampler chiSquared;
  private final double[][] slope;
  private final double[] precision;
  private final double[] gap; // the sample's average less the mean
  private final double[] residual; // the average residual
  private final double[] proposed;
  private final int[][] children; // pairs: a child, and the node's place among its parents

  /** A chain that starts from the prior's slopes, and from means scattered about the averages. */
  GibbsSampler(List<Vertex> network, int batches, UniformRandomProvider random) {
    vertices = network.toArray(Vertex[]::new);
    this.batches = batches;
    variates = new RandomVariates(random);
    chiSquared = variates.chiSquared(FREEDOM + batches);
    slope = new double[vertices.length][];
    precision = new double[vertices.length];
    gap = new double[vertices.length];
    residual = new double[vertices.length];
    proposed = new double[vertices.length];
    children = children(vertices);
    for (int v = 0; v < vertices.length; v++) {
      gap[v] = 2 * variates.sample() / Math.sqrt(batches);
      precision[v] = 1;
      slope[v] = Arrays.copyOf(vertices[v].centres, vertices[v].parents.length);
      for (int i = 0; i < slope[v].length; i++) {
        slope[v][i] += variates.sample();
      }
    }
  }

  /** Writes the current draw: for each node in turn its slopes, its mean and its variance. */
  double[] copy(double[] draw) {
    int at = 0;
    for (int v = 0; v < vertices.length; v++) {
      for (double b : slope[v]) {
        draw[at++] = b;
      }
      draw[at++] = mean(v);
      draw[at++] = 1 / precision[v];
    }
    return draw;
  }

  /** Draws every parameter once from its conditional distribution. */
  void sweep() {
    for (int v = 0; v < vertices.length; v++) {
      drawSlopes(v);
      drawVariance(v);
    }
    for (int v = 0; v < vertices.length; v++) {
      drawMean(v);
    }
    proposeMeans();
  }

  private double mean(int v) {
    return vertices[v].average - gap[v];
  }

  private double expected(int v) {
    return vertices[v].centres[vertices[v].parents.length];
  }

  private void drawSlopes(int v) {
    Vertex vertex = vertices[v];
    double[] b = slope[v];
    double e = gap[v];
    for (int i = 0; i < b.length; i++) {
      e -= b[i] * gap[vertex.parents[i]];
    }
    for (int i = 0; i < b.length; i++) {
      double[] row = vertex.products[i];
      double d = gap[vertex.parents[i]];
      // Over the batches: (parent - its mean) times the residual, and its square.
      double cross = row[b.length] + batches * d * e - Vectors.dot(b, row);
      double square = row[i] + batches * d * d;
      double move =
          variates.normal(
              vertex.centres[i] - b[i] + cross * precision[v], 1 + square * precision[v]);
      b[i] += move;
      e -= move * d;
    }
    residual[v] = e;
  }

  private void drawVariance(int v) {
    double[] b = slope[v];
    double[][] products = vertices[v].products;
    double squares = products[b.length][b.length] + batches * residual[v] * residual[v];
    for (int i = 0; i < b.length; i++) {
      squares += b[i] * (Vectors.dot(b, products[i]) - 2 * products[i][b.length]);
    }
    precision[v] = chiSquared.sample() / (SCALE + Math.max(squares, 0));
  }

  /** A mean enters its own residual and, through the slopes, those of its children. */
  private void drawMean(int v) {
    int[] pairs = children[v];
    double information = residual[v] * precision[v];
    double weight = precision[v];
    for (int c = 0; c < pairs.length; c += 2) {
      double b = slope[pairs[c]][pairs[c + 1]];
      information -= b * residual[pairs[c]] * precision[pairs[c]];
      weight += b * b * precision[pairs[c]];
    }
    double move =
        variates.normal(batches * information + expected(v) - mean(v), batches * weight + 1);
    gap[v] -= move;
    residual[v] -= move;
    for (int c = 0; c < pairs.length; c += 2) {
      residual[pairs[c]] += move * slope[pairs[c]][pairs[c + 1]];
    }
  }

  /**
   * Where states persist, each mean is tied to its neighbours, and they mix slowly. So all are also
   * proposed at once from the likelihood, and kept by the Metropolis rule on the prior.
   */
  private void proposeMeans() {
    double logRatio = 0;
    for (int v = 0; v < vertices.length; v++) {
      double proposal = variates.sample() / Math.sqrt(batches * precision[v]);
      for (int i = 0; i < slope[v].length; i++) {
        proposal += slope[v][i] * proposed[vertices[v].parents[i]];
      }
      proposed[v] = proposal;
      double before = mean(v) - expected(v);
      double after = before + gap[v] - proposal;
      logRatio += (before * before - after * after) / 2;
    }
    if (variates.accepts(logRatio)) {
      Vectors.copy(gap, proposed);
    }
  }

  private static int[][] children(Vertex[] vertices) {
    int[] room = new int[vertices.length];
    for (Vertex vertex : vertices) {
      for (int parent : vertex.parents) {
        room[parent] += 2;
      }
    }
    int[][] children = new int[vertices.length][];
    for (int v = 0; v < vertices.length; v++) {
      children[v] = new int[room[v]];
      int[] parents = vertices[v].parents;
      for (int i = 0; i < parents.length; i++) {
        children[parents[i]][--room[parents[i]]] = i;
        children[parents[i]][--room[parents[i]]] = v;
      }
    }
    return children;
  }
}
