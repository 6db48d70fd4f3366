package org.feedpilot.engine.hybrid;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.hybrid.Mechanism.Term;
import org.feedpilot.engine.hybrid.HybridStep.Jacobian;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.model.Draw;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.process.Bioprocess;

/** Calibrated kinetics as a model. Its hidden factors are standard normal before any reading. */
public final class HybridModel implements Model {
  public static final String KIND = "kinetics";

  /** Where noise multiplies a state, its standard deviation is at most this share of the state. */
  static final double LARGEST_SHOCK = 0.3;

  private static final int DIGITS = 5;

  /** A factor beyond this is a filter gone astray, not a culture. */
  private static final double LARGEST_FACTOR = 6;

  /** The share of its start at which a state is all but absent. */
  private static final double TRACE = 1e-3;

  /** Noise does not vanish with the state: it acts on at least this share of the state's size. */
  private static final double LEAST_LEVEL = 0.1;

  /** How far a learnt rate may have moved, in its logarithm, if the plant has changed. */
  private static final double CHANGED_RATE = 0.3;

  /**
   * A parameter, or a pump's delivery, after calibration. All but the values are shares.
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
  HybridModel(Mechanism mechanism, CoefficientPosterior posterior, NoiseModel noise) {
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

  int factors() {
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
  public boolean tracks(int state) {
    return true;
  }

  @Override
  public double sensorSd(int state, double level) {
    return noise.sensors().sd(state, level);
  }

  @Override
  public Transition advance(double[] belief, double[] actions, double from, double to) {
    double[] factors = clamped(Arrays.copyOfRange(belief, n, belief.length));
    double[] c = Matrices.affine(posterior.mean(), posterior.root(), factors);
    HybridStep step = step(c, Arrays.copyOf(belief, n), actions, from, to);
    Jacobian jacobian = step.jacobian();
    var byBelief = new DMatrixRMaj(n, belief.length);
    CommonOps_DDRM.insert(jacobian.byState(), byBelief, 0, 0);
    CommonOps_DDRM.insert(
        Matrices.product(jacobian.byCoefficient(), loadings, factors()), byBelief, 0, n);
    return new Transition(step.state, byBelief, jacobian.byAction(), processVariance(step.state, from, to));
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
    return new Draw(
        (state, actions, from, to) -> {
          HybridStep step = step(c, state, actions, from, to);
          Jacobian jacobian = step.jacobian();
          double[] variance = processVariance(step.state, from, to);
          if (mechanism.superstructure.isPresent()) {
            // A learnt rate may be steep in a trace of a spent nutrient, so noise must not add one.
            Arrays.setAll(
                variance, i -> Math.min(variance[i], Math.pow(LARGEST_SHOCK * step.state[i], 2)));
          }
          return new Transition(step.state, jacobian.byState(), jacobian.byAction(), variance);
        },
        new Gaussian(mean, left));
  }

  private static double[] clamped(double[] factors) {
    return Arrays.stream(factors).map(z -> Math.max(-LARGEST_FACTOR, Math.min(LARGEST_FACTOR, z))).toArray();
  }

  /**
   * Where unlikely coefficients blow the equations up, the likeliest ones stand in. Gaussian doubt
   * can also put a small inoculum at exactly zero, where a ratio has no value, so that is lifted.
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
  double[] processVariance(double[] state, double from, double to) {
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
    Map<String, Object> model = new LinkedHashMap<>();
    model.put("start", Numbers.round(posterior.start().mean(), DIGITS));
    model.put(
        "start_sd",
        Numbers.round(IntStream.range(0, n).mapToDouble(posterior.start()::sd).toArray(), DIGITS));
    model.put("sensor_relative", Numbers.round(noise.sensors().relative(), DIGITS));
    model.put("sensor_absolute", Numbers.round(noise.sensors().absolute(), DIGITS));
    model.put("process_noise", Numbers.round(noise.process(), DIGITS));
    if (Arrays.stream(noise.steady()).anyMatch(sd -> sd > 0)) {
      model.put("steady_noise", Numbers.round(noise.steady(), DIGITS));
    }
    model.put("usual", mechanism.scales.usual());
    model.put("size", mechanism.scales.size());
    if (mechanism.substeps > 1) {
      model.put("pieces", mechanism.substeps);
    }
    List<String> inputs = inputNames(mechanism.process);
    List<String> features = RemainderFeatures.names(process());
    List<Object> terms = new ArrayList<>();
    for (int q = 0; q < mechanism.terms.size(); q++) {
      Map<String, Object> term = new LinkedHashMap<>();
      term.put("input", inputs.get(mechanism.terms.get(q).input()));
      term.put("feature", features.get(mechanism.terms.get(q).feature()));
      term.put("mean", Numbers.round(posterior.mean()[q], DIGITS));
      term.put("sd", Numbers.round(posterior.plantSd()[q], 3));
      term.put("spread", Numbers.round(posterior.batchSd()[q], 3));
      terms.add(term);
    }
    model.put("terms", terms);
    model.put(
        "factors",
        Arrays.stream(CommonOps_DDRM.transpose(posterior.root(), null).get2DData())
            .map(f -> Numbers.round(f, DIGITS))
            .toList());
    if (mechanism.superstructure.isPresent()) {
      model.put("kinetics", requireNonNull(mechanism.process.definition().get("kinetics")));
      mechanism.superstructure.get().describe(model);
      model.put(
          "samples", posterior.samples().stream().map(c -> Numbers.round(c, DIGITS)).toList());
    }
    return model;
  }

  /** The inverse of {@link #describe}. */
  public static HybridModel read(Node model, Bioprocess told) {
    Bioprocess process =
        model.find("kinetics").map(node -> told.withKinetics(node.plain())).orElse(told);
    if (process.kinetics().isEmpty()) {
      throw model.error("the policy's process has lost its kinetics. Train it again.");
    }
    int n = process.states().size();
    List<String> inputs = inputNames(process);
    List<String> features = RemainderFeatures.names(process);
    List<Node> rows = model.get("terms").items();
    List<Term> terms =
        rows.stream()
            .map(
                row ->
                    new Term(
                        inputs.indexOf(row.get("input").oneOf(inputs)),
                        features.indexOf(row.get("feature").oneOf(features))))
            .toList();
    List<Node> factors = model.get("factors").items();
    var root = new DMatrixRMaj(terms.size(), factors.size());
    for (int k = 0; k < factors.size(); k++) {
      CommonOps_DDRM.insert(new DMatrixRMaj(factors.get(k).numbers(terms.size())), root, 0, k);
    }
    var posterior =
        new CoefficientPosterior(
            column(rows, "mean"),
            root,
            column(rows, "sd"),
            column(rows, "spread"),
            Gaussian.independent(model.get("start").numbers(n), model.get("start_sd").numbers(n)),
            model.find("samples").map(Node::items).orElse(List.of()).stream()
                .map(row -> row.numbers(terms.size()))
                .toList());
    var sensors =
        new SensorNoise(
            model.get("sensor_relative").numbers(n), positives(model.get("sensor_absolute"), n));
    var ranges = new StateScales(positives(model.get("usual"), n), positives(model.get("size"), n));
    return new HybridModel(
        new Mechanism(
            process,
            ranges,
            terms,
            model.find("pieces").map(HybridModel::pieces).orElse(1),
            model
                .find("kinetics")
                .map(unused -> Superstructure.read(model, told, process.kinetics().orElseThrow()))),
        posterior,
        new NoiseModel(
            sensors,
            model.get("process_noise").numbers(n),
            model.find("steady_noise").map(node -> node.numbers(n)).orElse(new double[n])));
  }

  private static int pieces(Node node) {
    if (node.integer() < 1 || node.integer() > SubstepCount.MOST) {
      throw node.error("expected a number from 1 to " + SubstepCount.MOST + ". Train the policy again.");
    }
    return node.integer();
  }

  private static List<String> inputNames(Bioprocess process) {
    return MechanismInputs.of(process).stream().map(MechanismInputs.Input::name).toList();
  }

  private static double[] column(List<Node> rows, String key) {
    return rows.stream().mapToDouble(row -> row.get(key).number()).toArray();
  }

  private static double[] positives(Node list, int length) {
    list.items().forEach(Node::positive);
    return list.numbers(length);
  }
}
