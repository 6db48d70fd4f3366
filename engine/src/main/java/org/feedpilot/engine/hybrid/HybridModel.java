package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.hybrid.HybridStep.Jacobian;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.model.Draw;
import org.feedpilot.engine.model.Dynamics;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.MeasurementModel;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.SampledPlant;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.numerics.Cholesky;
import org.feedpilot.engine.numerics.Matrices;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;

/** Calibrated kinetics as a model. Its hidden factors are standard normal before any reading. */
public final class HybridModel implements Model {
  public static final String KIND = "kinetics";

  /** Where noise multiplies a state, its standard deviation is at most this share of the state. */
  private static final double LARGEST_SHOCK = 0.3;

  /** A factor beyond this is a diverged filter, not a culture. */
  private static final double LARGEST_FACTOR = 6;

  /** The share of its start at which a state is all but absent. */
  private static final double TRACE = 1e-3;

  /** Noise does not vanish with the state: it acts on at least this share of the state's size. */
  private static final double LEAST_LEVEL = 0.1;

  /** How far a learnt rate may have moved, in its logarithm, if the plant has changed. */
  private static final double CHANGED_RATE = 0.3;

  /**
   * A parameter, a pump's delivery or a measurement's gain, after calibration. All but the values
   * are shares.
   *
   * @param spread its variation between batches
   */
  public record Calibrated(
      String name,
      String unit,
      double before,
      double uncertaintyBefore,
      double after,
      double uncertaintyAfter,
      double spread) {}

  final Mechanism mechanism;
  private final CoefficientPosterior posterior;
  private final NoiseModel noise;
  private final int n;
  private final double[][] loadings;

  /** The posterior's root holds the factors' loadings. */
  public HybridModel(Mechanism mechanism, CoefficientPosterior posterior, NoiseModel noise) {
    this.mechanism = mechanism;
    this.posterior = posterior;
    this.noise = noise;
    this.loadings = posterior.root().get2DData();
    this.n = mechanism.process.states().size();
  }

  @Override
  public Bioprocess process() {
    return mechanism.superstructure.map(Superstructure::original).orElse(mechanism.process);
  }

  private int factors() {
    return posterior.root().numCols;
  }

  @Override
  public Gaussian start() {
    int size = n + posterior.root().numCols;
    return Gaussian.independent(
        Arrays.copyOf(posterior.start().mean(), size),
        IntStream.range(0, size).mapToDouble(i -> i < n ? posterior.start().sd(i) : 1).toArray());
  }

  @Override
  public double sample(int step) {
    return mechanism.samples[step];
  }

  @Override
  public HybridModel under(Map<String, Series> conditions) {
    return conditions.isEmpty() ? this : on(mechanism.under(conditions));
  }

  /** The same coefficients and noise, on a variant of the mechanism. */
  public HybridModel on(Mechanism variant) {
    return new HybridModel(variant, posterior, noise);
  }

  @Override
  public boolean tracks(int state) {
    return true;
  }

  @Override
  public double sensorSd(int state, double level) {
    return noise.sensors().sd(state, level);
  }

  @Override
  public List<MeasurementModel> measurements() {
    List<MeasurementModel> all = new ArrayList<>();
    noise
        .measurements()
        .forEach(
            (k, errors) -> all.add(new CalibratedMeasurement(mechanism, posterior, k, errors)));
    return all;
  }

  @Override
  public double[] predict(double[] belief, double[] actions, double from, double to) {
    return step(belief, actions, from, to).state();
  }

  @Override
  public Transition advance(double[] belief, double[] actions, double from, double to) {
    HybridStep step = step(belief, actions, from, to);
    Jacobian jacobian = step.jacobian();
    var byBelief = new DMatrixRMaj(n, belief.length);
    CommonOps_DDRM.insert(jacobian.byState, byBelief, 0, 0);
    double[] byCoefficient = new double[loadings.length];
    for (int i = 0; i < n; i++) {
      Arrays.fill(byCoefficient, 0);
      jacobian.addByCoefficient(i, byCoefficient);
      double[] byFactor = new double[factors()];
      Vectors.addRows(byFactor, byCoefficient, loadings);
      System.arraycopy(byFactor, 0, byBelief.data, i * belief.length + n, byFactor.length);
    }
    return new Transition(
        step.state(), byBelief, jacobian.byAction, processVariance(step.state(), from, to));
  }

  /** Draws the factors, and conditions the states on them. */
  @Override
  public Draw draw(Gaussian belief, UniformRandomProvider random) {
    int[] states = IntStream.range(0, n).toArray();
    int[] factors = IntStream.range(n, belief.mean().length).toArray();
    var root = new Cholesky(Matrices.pick(belief.covariance(), factors, factors));
    DMatrixRMaj shared = root.forward(Matrices.pick(belief.covariance(), factors, states));
    DMatrixRMaj left = Matrices.pick(belief.covariance(), states, states);
    CommonOps_DDRM.subtractEquals(left, Matrices.gram(shared));
    double[] z = Seeds.normals(random, factors.length);
    double[] mean =
        Matrices.affine(Arrays.copyOf(belief.mean(), n), CommonOps_DDRM.transpose(shared, null), z);
    Arrays.setAll(mean, i -> Math.max(mean[i], process().states().get(i).floor()));
    double[] own =
        Matrices.affine(Arrays.copyOfRange(belief.mean(), n, belief.mean().length), root.lower, z);
    int sample = posterior.samples().isEmpty() ? 0 : random.nextInt(posterior.samples().size());
    double[] c = posterior.coefficients(sample, clamped(own));
    return new Draw(dynamics(c), new Gaussian(mean, left));
  }

  private Dynamics dynamics(double[] c) {
    return new Dynamics() {
      @Override
      public Transition advance(double[] state, double[] actions, double from, double to) {
        HybridStep step = step(c, state, actions, from, to);
        Jacobian jacobian = step.jacobian();
        double[] variance = drawnVariance(step.state(), from, to);
        return new Transition(step.state(), jacobian.byState, jacobian.byAction, variance);
      }

      @Override
      public Gaussian next(double[] state, double[] actions, double from, double to) {
        double[] next = step(c, state, actions, from, to).state();
        return Gaussian.withVariances(next, drawnVariance(next, from, to));
      }
    };
  }

  /** A learnt rate may be steep in a trace of a spent nutrient, so noise must not add one. */
  private double[] drawnVariance(double[] state, double from, double to) {
    double[] variance = processVariance(state, from, to);
    if (mechanism.superstructure.isPresent()) {
      Arrays.setAll(variance, i -> Math.min(variance[i], Math.pow(LARGEST_SHOCK * state[i], 2)));
    }
    return variance;
  }

  /** The plant with coefficients c. Its noise is log-normal, so a state never changes sign. */
  public SampledPlant plant(double[] c, double[] start) {
    return new SampledPlant() {
      @Override
      public double[] start() {
        return start;
      }

      @Override
      public DrawnStep withNoise(int t, double[] state, double[] actions, double[] z) {
        double from = process().grid().time(t);
        double to = process().grid().time(t + 1);
        double[] next = mechanism.step(c, state, actions, t).state();
        double[] variance = processVariance(next, from, to);
        double[] factors = new double[n];
        for (int i = 0; i < n; i++) {
          double sd = variance[i] > 0 ? Math.sqrt(variance[i]) / Math.abs(next[i]) : 0;
          factors[i] = Math.exp(z[i] * Math.min(LARGEST_SHOCK, sd));
        }
        return new DrawnStep(
            (x, u) -> mechanism.step(c, x, u, t).times(factors), Vectors.times(next, factors));
      }
    };
  }

  private static double[] clamped(double[] factors) {
    return Arrays.stream(factors).map(z -> Vectors.clip(z, LARGEST_FACTOR)).toArray();
  }

  private HybridStep step(double[] belief, double[] actions, double from, double to) {
    return step(coefficients(posterior, belief), Arrays.copyOf(belief, n), actions, from, to);
  }

  /** Those of the plant that a belief's factors pick. */
  static double[] coefficients(CoefficientPosterior posterior, double[] belief) {
    double[] factors = Arrays.copyOfRange(belief, posterior.start().mean().length, belief.length);
    return Matrices.affine(posterior.mean(), posterior.root(), clamped(factors));
  }

  /**
   * Where unlikely coefficients make the equations diverge, the likeliest ones stand in. A Gaussian
   * belief can also put a small inoculum at exactly zero, where a ratio has no value, so that is
   * lifted.
   */
  private HybridStep step(double[] c, double[] state, double[] actions, double from, double to) {
    try {
      return mechanism.step(c, state, actions, from, to);
    } catch (DivergenceException e) {
      double[] lifted = state.clone();
      double[] start = process().start();
      Arrays.setAll(lifted, i -> state[i] == 0 ? TRACE * start[i] : state[i]);
      return mechanism.step(posterior.mean(), lifted, actions, from, to);
    }
  }

  /** The variance that process noise adds to each state between two hours. */
  private double[] processVariance(double[] state, double from, double to) {
    double[] variance = new double[n];
    int point = process().grid().stepAt(from) + 1;
    double share = (to - from) / process().grid().end();
    for (int i = 0; i < n; i++) {
      double size = mechanism.scales.size()[i];
      double start = Math.abs(process().states().get(i).start());
      double least = start > 0 ? Math.min(LEAST_LEVEL * size, start) : LEAST_LEVEL * size;
      double own = noise.process()[i] * Math.hypot(state[i], least);
      double steady = noise.steady()[i] * size;
      variance[i] = process().present(point, i) ? share * (own * own + steady * steady) : 0;
    }
    return variance;
  }

  /** The rates, if they were learnt from a balance. */
  public Optional<LearntRates> learntRates() {
    return mechanism.superstructure.map(written -> new LearntRates(mechanism, written, posterior));
  }

  /** The user's parameters and deliveries that were calibrated, before and after. */
  public List<Calibrated> calibrated() {
    if (mechanism.superstructure.isPresent()) {
      return List.of();
    }
    List<Calibrated> all = new ArrayList<>();
    mechanism
        .stated()
        .forEach(
            (q, before) ->
                all.add(
                    new Calibrated(
                        before.name(),
                        before.unit(),
                        before.value(),
                        before.uncertainty(),
                        before.value() * Math.exp(posterior.mean()[q]),
                        posterior.plantSd()[q],
                        posterior.batchSd()[q])));
    return all;
  }

  /**
   * The model of a plant that may have changed: each parameter and delivery is again as uncertain
   * as the process file says. Of learnt rates, each main one may be faster or slower.
   */
  public HybridModel reopened() {
    Map<Integer, Parameter> stated = mechanism.stated();
    boolean learnt = mechanism.superstructure.isPresent();
    stated.values().removeIf(parameter -> learnt && parameter.spread() == 0);
    var root = new DMatrixRMaj(mechanism.terms.size(), posterior.root().numCols + stated.size());
    CommonOps_DDRM.insert(posterior.root(), root, 0, 0);
    int factor = posterior.root().numCols;
    for (var entry : stated.entrySet()) {
      root.set(entry.getKey(), factor++, learnt ? CHANGED_RATE : entry.getValue().uncertainty());
    }
    return new HybridModel(mechanism, posterior.withRoot(root), noise);
  }

  @Override
  public String kind() {
    return KIND;
  }

  @Override
  public Map<String, Object> describe() {
    return HybridModelFormat.write(mechanism, posterior, noise);
  }
}
