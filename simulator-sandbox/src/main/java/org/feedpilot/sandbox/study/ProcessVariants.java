package org.feedpilot.sandbox.study;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.process.State;

/** Variants of a process, made by editing its definition. */
final class ProcessVariants {
  private ProcessVariants() {}

  /** With these keys of each state replaced. */
  static Bioprocess withStates(Bioprocess process, Function<State, Map<String, ?>> keys) {
    Map<String, Object> definition = process.definition();
    for (State state : process.states()) {
      child(child(definition, "states"), state.name()).putAll(keys.apply(state));
    }
    return ProcessFile.of(definition);
  }

  /** With these keys of each parameter replaced. */
  static Bioprocess withParameters(Bioprocess process, Function<Parameter, Map<String, ?>> keys) {
    Map<String, Object> definition = process.definition();
    Map<String, Object> parameters = child(child(definition, "kinetics"), "parameters");
    for (Parameter parameter : process.kinetics().orElseThrow().parameters()) {
      Map<String, Object> entry = child(parameters, parameter.name());
      entry.put("value", parameter.value());
      entry.putAll(keys.apply(parameter));
      parameters.put(parameter.name(), entry);
    }
    return ProcessFile.of(definition);
  }

  /** With exact equations, values and pumps, so that an optimiser takes it as the truth. */
  static Bioprocess exact(Bioprocess process) {
    Map<String, Object> definition =
        withParameters(process, parameter -> Map.of("uncertainty", 0)).definition();
    child(definition, "kinetics").put("remainder", 0);
    process
        .actions()
        .forEach(action -> child(child(definition, "actions"), action.name()).put("delivery", 0));
    return ProcessFile.of(definition);
  }

  /** A definition's sections are its own maps with text keys, free to be edited. */
  @SuppressWarnings("unchecked")
  static Map<String, Object> child(Map<String, Object> parent, String key) {
    return parent.get(key) instanceof Map<?, ?> map
        ? (Map<String, Object>) map
        : new LinkedHashMap<>();
  }
}
