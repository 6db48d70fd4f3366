package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.equation.Simplifier;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.numerics.Statistics;

/** The best fit of learnt rates as a plain {@code kinetics} section, with only the terms it has. */
final class BestFitKinetics {
  private static final int DIGITS = 4;

  /** The samples share their local minima, so their scatter is kept within these. */
  private static final double LEAST_UNCERTAINTY = 0.05;

  private static final double MOST_UNCERTAINTY = 1;

  private final Mechanism mechanism;
  private final CoefficientPosterior posterior;
  private final Simplifier simplifier = new Simplifier();
  private final Map<String, Object> parameters = new LinkedHashMap<>();

  /** A simulated pump gives just what it is asked for, so the equations carry the real share. */
  private final Map<String, Double> deliveries = new LinkedHashMap<>();

  BestFitKinetics(Mechanism mechanism, CoefficientPosterior posterior) {
    this.mechanism = mechanism;
    this.posterior = posterior;
    mechanism.stated().forEach(this::add);
  }

  private void add(int term, Parameter stated) {
    int input = mechanism.termInputs[term];
    double value =
        Numbers.round(stated.value() * mechanism.factor(input, posterior.mean()[term]), DIGITS);
    if (mechanism.inputs.get(input).kind() == MechanismInputs.Kind.DELIVERY) {
      deliveries.put(mechanism.inputs.get(input).subject(), Numbers.round(value, 2));
    } else if (value == 0) {
      simplifier.fix(stated.name(), 0);
    } else {
      simplifier.keep(stated.name());
      Map<String, Object> parameter = new LinkedHashMap<>();
      parameter.put("value", value);
      parameter.put("uncertainty", percent(stated.spread() > 0 ? 0 : uncertainty(term)));
      if (stated.spread() > 0) {
        parameter.put("spread", percent(posterior.batchSd()[term]));
      }
      parameters.put(stated.name(), parameter);
    }
  }

  /** The scatter of a parameter's logarithm, among the samples that have it. */
  private double uncertainty(int term) {
    double[] logs =
        posterior.samples().stream()
            .mapToDouble(c -> Math.log(mechanism.factor(mechanism.termInputs[term], c[term])))
            .filter(Double::isFinite)
            .toArray();
    double sd = logs.length == 0 ? 0 : Statistics.sd(logs);
    return Math.max(LEAST_UNCERTAINTY, Math.min(MOST_UNCERTAINTY, sd));
  }

  Map<String, Object> kinetics() {
    Node written =
        Node.parseJson(Json.pretty(mechanism.process.definition()), "the learnt rates")
            .get("kinetics");
    simplifier.keep("time");
    mechanism.process.states().forEach(state -> simplifier.keep(state.name()));
    mechanism.process.actions().forEach(action -> simplifier.keep(action.name()));
    written.get("inputs").entries().keySet().forEach(simplifier::keep);
    written.entries("constants").keySet().forEach(simplifier::keep);
    Map<String, String> rates = new LinkedHashMap<>();
    written
        .get("rates")
        .entries()
        .forEach((name, rate) -> rates.put(name, delivered(simplifier.define(name, rate))));
    Map<String, String> derivatives = simplified(written.entries("derivatives"));
    Map<String, String> measurements = simplified(written.entries("measurements"));
    Set<String> used = used(rates, derivatives);
    used.addAll(used(rates, measurements));
    rates.keySet().retainAll(used);
    parameters.keySet().retainAll(used);
    Map<String, Object> kinetics = new LinkedHashMap<>();
    if (!written.entries("constants").isEmpty()) {
      kinetics.put("constants", written.get("constants").plain());
    }
    kinetics.put("parameters", parameters);
    if (!written.get("inputs").entries().isEmpty()) {
      kinetics.put("inputs", written.get("inputs").plain());
    }
    kinetics.put("rates", rates);
    kinetics.put("derivatives", derivatives);
    if (!measurements.isEmpty()) {
      kinetics.put("measurements", measurements);
    }
    return kinetics;
  }

  private Map<String, String> simplified(Map<String, Node> equations) {
    Map<String, String> texts = new LinkedHashMap<>();
    equations.forEach(
        (name, equation) -> texts.put(name, delivered(simplifier.simplify(equation))));
    return texts;
  }

  /** The names that these equations need. A rate uses only those before it. */
  private static Set<String> used(Map<String, String> rates, Map<String, String> equations) {
    Set<String> used = new HashSet<>();
    equations.values().forEach(equation -> used.addAll(Simplifier.namesIn(equation)));
    List<Map.Entry<String, String>> backwards = new ArrayList<>(rates.entrySet());
    Collections.reverse(backwards);
    for (var rate : backwards) {
      if (used.contains(rate.getKey())) {
        used.addAll(Simplifier.namesIn(rate.getValue()));
      }
    }
    return used;
  }

  private String delivered(String equation) {
    String text = equation;
    for (var pump : deliveries.entrySet()) {
      if (pump.getValue() != 1) {
        text =
            Pattern.compile(
                    "\\b" + Pattern.quote(pump.getKey()) + "\\b(?!\\()",
                    Pattern.UNICODE_CHARACTER_CLASS)
                .matcher(text)
                .replaceAll("(" + Numbers.text(pump.getValue()) + " * $0)");
      }
    }
    return text;
  }

  private static String percent(double share) {
    return Numbers.text(100 * share, 2) + "%";
  }
}
