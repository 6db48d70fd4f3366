package org.feedpilot.engine.hybrid;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.hybrid.Mechanism.Term;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.MeasurementNoise;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Measurement;

/** A hybrid model as its part of a policy file. */
public final class HybridModelFormat {
  private static final int DIGITS = 5;

  private HybridModelFormat() {}

  static Map<String, Object> write(
      Mechanism mechanism, CoefficientPosterior posterior, NoiseModel noise) {
    int n = mechanism.process.states().size();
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
    if (!noise.measurements().isEmpty()) {
      model.put("measurements", measurements(mechanism.process, noise));
    }
    model.put("usual", mechanism.scales.usual());
    model.put("size", mechanism.scales.size());
    if (mechanism.substeps > 1) {
      model.put("pieces", mechanism.substeps);
    }
    if (mechanism.process.hasJumps() || Vectors.sum(mechanism.samples) > 0) {
      model.put("drawn", Numbers.round(mechanism.samples, DIGITS));
    }
    List<String> inputs = inputNames(mechanism.process);
    List<String> features = RemainderFeatures.names(mechanism.process);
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

  /** The inverse of {@link #write}. */
  public static HybridModel read(Node model, Bioprocess original) {
    Bioprocess process =
        model.find("kinetics").map(node -> original.withKinetics(node.plain())).orElse(original);
    if (process.kinetics().isEmpty()) {
      throw model.error("the policy's process has lost its kinetics. Train it again.");
    }
    int n = process.states().size();
    int steps = process.grid().steps();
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
    var scales = new StateScales(positives(model.get("usual"), n), positives(model.get("size"), n));
    return new HybridModel(
        new Mechanism(
            process,
            scales,
            terms,
            model.find("pieces").map(HybridModelFormat::substeps).orElse(1),
            model.find("drawn").map(node -> node.numbers(steps)).orElse(new double[steps]),
            model
                .find("kinetics")
                .map(
                    unused ->
                        Superstructure.read(model, original, process.kinetics().orElseThrow()))),
        posterior,
        new NoiseModel(
            sensors,
            model.get("process_noise").numbers(n),
            model.find("steady_noise").map(node -> node.numbers(n)).orElse(new double[n]),
            measurements(model, process)));
  }

  private static Map<String, Object> measurements(Bioprocess process, NoiseModel noise) {
    Map<String, Object> byName = new LinkedHashMap<>();
    noise
        .measurements()
        .forEach(
            (k, it) ->
                byName.put(
                    process.measurements().get(k).name(),
                    new MeasurementNoise(
                        Numbers.round(it.relative(), DIGITS),
                        Numbers.round(it.absolute(), DIGITS),
                        Numbers.round(it.drift(), DIGITS),
                        Numbers.round(it.hours(), DIGITS))));
    return byName;
  }

  private static Map<Integer, MeasurementNoise> measurements(Node model, Bioprocess process) {
    List<String> names = process.measurements().stream().map(Measurement::name).toList();
    Map<Integer, MeasurementNoise> noises = new HashMap<>();
    model
        .entries(
            "measurements",
            names.stream().filter(process.kinetics().orElseThrow()::explains).toList())
        .forEach(
            (name, it) ->
                noises.put(
                    names.indexOf(name),
                    new MeasurementNoise(
                        it.get("relative").notNegative(),
                        it.get("absolute").positive(),
                        it.get("drift").notNegative(),
                        it.get("hours").positive())));
    return noises;
  }

  private static int substeps(Node node) {
    if (node.integer() < 1 || node.integer() > Mechanism.MOST_SUBSTEPS) {
      throw node.error(
          "expected a number from 1 to " + Mechanism.MOST_SUBSTEPS + ". Train the policy again.");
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
