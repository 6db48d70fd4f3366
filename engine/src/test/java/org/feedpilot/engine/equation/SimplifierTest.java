package org.feedpilot.engine.equation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimplifierTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x / (1 + zero * y)        | x",
        "exp(zero * x) * y         | y",
        "x - (y - z)               | x - (y - z)",
        "x / (y * z)               | x / (y * z)",
        "x / (y / z)               | x / (y / z)",
        "(x + y)^2 + zero          | (x + y)^2",
        "zero - (x + y)            | -(x + y)",
        "max(x, min(y, 2 + zero))  | max(x, min(y, 2))",
      })
  void knownValuesGoAndNeededBracketsStay(String equation, String simple) {
    var simplifier = new Simplifier();
    List.of("x", "y", "z").forEach(simplifier::keep);
    simplifier.fix("zero", 0);
    Node node = Node.parseJson(Json.line(List.of(equation)), "e").items().get(0);
    assertThat(simplifier.simplify(node)).isEqualTo(simple);
  }
}
