package org.feedpilot.agent.config;

import java.util.Optional;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.layout.Conversion;
import org.feedpilot.engine.layout.Unit;

/** From a plant's number to the process's: {@code process value = scale * raw + offset}. */
record Scaling(double scale, double offset) {
  /** Reads a tag's {@code scale} and {@code offset}, which give a value in its {@code unit}. */
  static Scaling read(Node tag, String wanted) {
    double scale = tag.find("scale").map(Node::number).orElse(1.0);
    double offset = tag.find("offset").map(Node::number).orElse(0.0);
    if (scale == 0) {
      throw tag.get("scale").error("a scale of 0 loses the value. Give what one count is worth.");
    }
    String unit = tag.find("unit").map(Node::text).orElse(wanted);
    Optional<Conversion> found = Unit.of(unit).to(Unit.of(wanted));
    if (found.isEmpty()) {
      String problem = Documents.quote(unit) + " does not convert to " + Documents.quote(wanted);
      throw tag.get("unit").error(problem + ". Leave unit out, and give the factor as scale.");
    }
    Conversion conversion = found.get();
    return new Scaling(
        scale * (conversion.apply(1) - conversion.apply(0)), conversion.apply(offset));
  }
}
