package org.feedpilot.sandbox.study;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.process.State;

/** Variants of a process, made by editing its definition. */
public final class ProcessVariants {
  private ProcessVariants() {}

  /** With these keys of each state replaced. */
  public static Bioprocess withStates(Bioprocess process, Function<State, Map<String, ?>> keys) {
    Map<String, Object> definition = process.definition();
    process.states().forEach(it -> section(definition, "states", it.name()).putAll(keys.apply(it)));
    return ProcessFile.of(definition);
  }

  /** With these keys of each parameter replaced, in the file's order. */
  public static Bioprocess withParameters(
      Bioprocess process, Function<Parameter, Map<String, ?>> keys) {
    Map<String, Object> definition = process.definition();
    for (Parameter parameter : process.kinetics().orElseThrow().parameters()) {
      Map<String, Object> entry = section(definition, "kinetics", "parameters", parameter.name());
      entry.put("value", parameter.value());
      entry.putAll(keys.apply(parameter));
    }
    return ProcessFile.of(definition);
  }

  /** With exact equations, values and pumps, so that an optimiser takes it as the truth. */
  public static Bioprocess exact(Bioprocess process) {
    Map<String, Object> definition =
        withParameters(process, parameter -> Map.of("uncertainty", 0)).definition();
    section(definition, "kinetics").put("remainder", 0);
    process.actions().forEach(it -> section(definition, "actions", it.name()).put("delivery", 0));
    return ProcessFile.of(definition);
  }

  /** The map at this path of a definition, to be edited. It replaces a plain value there. */
  @SuppressWarnings("unchecked") // a definition's maps are its own, with text keys
  public static Map<String, Object> section(Map<String, Object> definition, String... path) {
    Map<String, Object> section = definition;
    for (String key : path) {
      section =
          (Map<String, Object>)
              section.compute(key, (k, old) -> old instanceof Map ? old : new LinkedHashMap<>());
    }
    return section;
  }

  /** Reads the process file that a study file names. It must have kinetics. */
  public static Bioprocess read(Path studyFile, Node path) {
    Bioprocess process = ProcessFile.read(studyFile.resolveSibling(path.text()));
    if (process.kinetics().isEmpty()) {
      throw path.error("it cannot be simulated. Add kinetics to it.");
    }
    return process;
  }
}
