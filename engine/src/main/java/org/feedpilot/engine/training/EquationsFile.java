package org.feedpilot.engine.training;

import java.util.LinkedHashMap;
import java.util.Map;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Yaml;
import org.feedpilot.engine.hybrid.HybridModel;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;

/** A process file with the rates that a policy learnt as its {@code kinetics}. */
public final class EquationsFile {
  private static final String HEADER =
      """
      # The kinetics below were learnt from %s. They are the best fit alone: other equations
      # fit about as well, and far from those batches they may all be wrong. Edit them freely.
      # `feedpilot simulate`, `sandbox` and `demo` run this file as a twin of the culture.
      """;

  private EquationsFile() {}

  /** Refuses a method that would learn no equations, before the time is spent. */
  public static void requirePossible(Bioprocess process, Method method) {
    if (!method.learnsRates(process)) {
      throw new InputException(
          "--equations writes the rates that are learnt from a balance. "
              + (process.balance().isEmpty()
                  ? "Add a balance to the process file, and use --method balance."
                  : "Use --method balance."));
    }
  }

  /** The user's own file, less its comments, with the learnt kinetics in place of any it has. */
  public static String text(Node processFile, Policy policy) {
    Map<String, Object> tree = new LinkedHashMap<>();
    processFile.entries().forEach((key, node) -> tree.put(key, node.plain()));
    tree.put("kinetics", ((HybridModel) policy.model()).learntRates().orElseThrow().kinetics());
    return HEADER.formatted(policy.provenance().count()) + Yaml.text(tree);
  }
}
