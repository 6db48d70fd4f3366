package org.feedpilot.engine.balance;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Bioprocess;

/** Collects a {@code kinetics} section. Each method returns the name to use in later equations. */
final class EquationWriter {
  /** A candidate's stated value is this share of a typical one. */
  private static final double SLIGHT = 0.25;

  private static final int LONGEST_NAME = 60;

  /** How much each main rate is expected to differ from batch to batch. */
  private static final double SPREAD = 0.03;

  /** The width of a candidate's prior. It must reach a thousand times a slight effect. */
  private static final double WIDE = 2.5;

  final Map<String, CandidateTerm> candidates = new LinkedHashMap<>();
  final Map<String, String> specificRates = new LinkedHashMap<>();

  private final Set<String> taken = new HashSet<>(Set.of("time"));
  private final Map<String, Object> constants = new LinkedHashMap<>();
  private final Map<String, Object> parameters = new LinkedHashMap<>();
  private final Map<String, Object> inputs = new LinkedHashMap<>();
  private final Map<String, Object> rates = new LinkedHashMap<>();
  private final Map<String, Object> derivatives = new LinkedHashMap<>();
  private final Map<String, Object> measurements = new LinkedHashMap<>();

  EquationWriter(Bioprocess process) {
    process.states().forEach(state -> taken.add(state.name()));
    process.actions().forEach(action -> taken.add(action.name()));
    process
        .balance()
        .orElseThrow()
        .conditions()
        .forEach(
            (name, table) -> {
              taken.add(name);
              Map<String, Object> input = new LinkedHashMap<>();
              input.put("times", table.times());
              input.put("values", table.values());
              inputs.put(name, input);
            });
  }

  /** A known value. */
  String constant(String preferredName, double value) {
    String name = free(preferredName);
    constants.put(name, value);
    return name;
  }

  /** A parameter that every organism has. Its logarithm has this standard deviation. */
  String parameter(String preferredName, double value, double uncertainty) {
    return parameter(preferredName, value, uncertainty, 0);
  }

  /** A factor of 1 that differs only from batch to batch. */
  String variation(String of) {
    return parameter("batch_" + of, 1, 0, SPREAD);
  }

  /** A {@link CandidateTerm} that a fit starts without. */
  String candidate(String preferredName, double typical, double chance) {
    return candidate(preferredName, typical, chance, 0);
  }

  /** A {@link CandidateTerm} that a fit starts with, at this share of its typical value. */
  String candidate(String preferredName, double typical, double chance, double share) {
    String name = parameter(preferredName, SLIGHT * typical, WIDE, 0);
    candidates.put(name, new CandidateTerm(chance, share / SLIGHT));
    return name;
  }

  private String parameter(String preferredName, double value, double uncertainty, double spread) {
    String name = free(preferredName);
    Map<String, Object> parameter = new LinkedHashMap<>();
    parameter.put("value", Numbers.round(value, 3));
    parameter.put("uncertainty", number(100 * uncertainty) + "%");
    parameter.put("spread", spread);
    parameters.put(name, parameter);
    return name;
  }

  String rate(String preferredName, String equation) {
    String name = free(preferredName);
    rates.put(name, equation);
    return name;
  }

  /** A rate that is worth showing. */
  String specificRate(String preferredName, String unit, String equation) {
    String name = rate(preferredName, equation);
    specificRates.put(name, unit);
    return name;
  }

  int parameterCount() {
    return parameters.size();
  }

  void derivative(String state, String equation) {
    derivatives.put(state, equation);
  }

  void measurement(String name, String equation) {
    measurements.put(name, equation);
  }

  Map<String, Object> kinetics() {
    Map<String, Object> kinetics = new LinkedHashMap<>();
    kinetics.put("constants", constants);
    kinetics.put("parameters", parameters);
    kinetics.put("inputs", inputs);
    kinetics.put("rates", rates);
    kinetics.put("derivatives", derivatives);
    if (!measurements.isEmpty()) {
      kinetics.put("measurements", measurements);
    }
    return kinetics;
  }

  private String free(String preferredName) {
    String stem = preferredName.substring(0, Math.min(LONGEST_NAME, preferredName.length()));
    String name = stem;
    for (int k = 2; !taken.add(name); k++) {
      name = stem + "_" + k;
    }
    return name;
  }

  static String number(double value) {
    return Numbers.text(value, 3);
  }

  /** In brackets; 0 if there are none. */
  static String sum(List<String> terms) {
    return terms.isEmpty() ? "0" : "(" + String.join(" + ", terms) + ")";
  }

  static String product(String... factors) {
    return product(List.of(factors));
  }

  static String product(List<String> factors) {
    return factors.isEmpty() ? "1" : String.join(" * ", factors);
  }
}
