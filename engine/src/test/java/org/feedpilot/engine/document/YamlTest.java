package org.feedpilot.engine.document;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class YamlTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "g/L",
        "%",
        "% air",
        "°C",
        "a: b",
        "a #b",
        "max(a, b)",
        "- a",
        "-a * b",
        "*a",
        "[a]",
        " a",
        "null",
        "\"a\"",
        "two\nlines",
        ""
      })
  void anyTextReadsBackAsAKeyAValueOrAnItem(String text) {
    Map<String, Object> tree =
        Map.of("top", Map.of("map", Map.of(text, text), "list", List.of(text)));
    Node top = Node.parse(Yaml.text(tree), "written.yaml").get("top");
    assertThat(top.get("map").plain()).isEqualTo(Map.of(text, text));
    assertThat(top.get("list").plain()).isEqualTo(List.of(text));
  }
}
