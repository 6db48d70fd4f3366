package org.feedpilot.engine.model;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;

/**
 * A linear feedback law: a[t] = nominal[t] + gain[t] (estimate - reference[t]). It may also adapt
 * to what the filter has learnt of a batch's own rates: see {@link #adapted}.
 *
 * @param nominal by step, then action
 * @param gain by step, then action, then state
 * @param reference the planned states at each grid point, harvest included
 * @param adaptation by step, then action, then the first few of the model's hidden factors; or
 *     empty
 * @param harvest the grid point at which to harvest. The later rows serve a batch that goes on
 */
public record Law(
    double[][] nominal,
    double[][][] gain,
    double[][] reference,
    double[][][] adaptation,
    int harvest) {
  /** Training sees no factor beyond this many standard deviations, so none counts for more. */
  private static final double FURTHEST = 3;

  /** A law that harvests at the grid's end. */
  public Law(double[][] nominal, double[][][] gain, double[][] reference, double[][][] adaptation) {
    this(nominal, gain, reference, adaptation, nominal.length);
  }

  /** A law that does not adapt either. */
  public Law(double[][] nominal, double[][][] gain, double[][] reference) {
    this(nominal, gain, reference, new double[0][][]);
  }

  /** A copy of these actions, with no feedback on so many states. */
  public static Law openLoop(double[][] actions, int states) {
    return new Law(
        Arrays.stream(actions).map(double[]::clone).toArray(double[][]::new),
        new double[actions.length][actions[0].length][states],
        new double[actions.length + 1][states]);
  }

  public Law harvestingAt(int point) {
    return new Law(nominal, gain, reference, adaptation, point);
  }

  /** The law that asks for so many times as much, by step and action. */
  public Law times(double[][] factors) {
    UnaryOperator<double[][][]> scale =
        rows ->
            IntStream.range(0, rows.length)
                .mapToObj(
                    t ->
                        IntStream.range(0, rows[t].length)
                            .mapToObj(j -> Vectors.scaled(rows[t][j], factors[t][j]))
                            .toArray(double[][]::new))
                .toArray(double[][][]::new);
    double[][] scaled = new double[nominal.length][];
    Arrays.setAll(scaled, t -> Vectors.times(nominal[t], factors[t]));
    return new Law(scaled, scale.apply(gain), reference, scale.apply(adaptation), harvest);
  }

  /** With the nominal actions moved within their ranges and rate limits. */
  public Law admissible(Bioprocess process) {
    return new Law(process.admissible(nominal), gain, reference, adaptation, harvest);
  }

  /** With so many significant digits, for people to read. */
  public Law rounded(int digits) {
    UnaryOperator<double[][]> round =
        rows -> Arrays.stream(rows).map(row -> Numbers.round(row, digits)).toArray(double[][]::new);
    return new Law(
        round.apply(nominal),
        Arrays.stream(gain).map(round).toArray(double[][][]::new),
        round.apply(reference),
        Arrays.stream(adaptation).map(round).toArray(double[][][]::new),
        harvest);
  }

  /** How many hidden factors it adapts to. */
  public int factors() {
    return adaptation.length == 0 ? 0 : adaptation[0][0].length;
  }

  /** The law for a batch with these hidden factors: each nominal moves by adaptation[t] factors. */
  public Law adapted(double[] factors) {
    double[][] moved = new double[nominal.length][];
    for (int t = 0; t < moved.length; t++) {
      moved[t] = nominal(t, factors);
    }
    return new Law(moved, gain, reference).harvestingAt(harvest);
  }

  /** The actions that the law asks for, before any limit, if nothing is known of the factors. */
  public double[] act(int step, double[] estimate) {
    return act(step, estimate, new double[factors()]);
  }

  /** The actions that the law asks for, before any limit. */
  public double[] act(int step, double[] estimate, double[] factors) {
    double[] actions = nominal(step, factors);
    for (int j = 0; j < actions.length; j++) {
      for (int i = 0; i < reference[step].length; i++) {
        actions[j] += gain[step][j][i] * (estimate[i] - reference[step][i]);
      }
    }
    return actions;
  }

  private double[] nominal(int step, double[] factors) {
    double[] actions = nominal[step].clone();
    for (int j = 0; j < actions.length; j++) {
      for (int k = 0; k < factors(); k++) {
        actions[j] += adaptation[step][j][k] * Math.max(-FURTHEST, Math.min(FURTHEST, factors[k]));
      }
    }
    return actions;
  }
}
