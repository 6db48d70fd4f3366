package org.feedpilot.engine.document;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NodeTest {
  @TempDir Path folder;

  @Test
  void aByteOrderMarkAndWindowsLineEndsChangeNothing() throws IOException {
    String text = "\uFEFFa: 1\r\nunit: °C\r\n";
    Path narrow = Files.writeString(folder.resolve("8.yaml"), text);
    Path wide = Files.writeString(folder.resolve("16.yaml"), text, UTF_16LE);
    assertThat(Node.read(narrow).plain()).isEqualTo(Map.of("a", "1", "unit", "°C"));
    assertThat(Node.read(wide).plain()).isEqualTo(Node.read(narrow).plain());
  }

  @Test
  void aLegacyEncodingIsRefusedAtItsLine() throws IOException {
    Path file = Files.writeString(folder.resolve("p.yaml"), "a: 1\nunit: °C\n", ISO_8859_1);
    assertThatThrownBy(() -> Node.read(file))
        .hasMessageContainingAll("p.yaml line 2", "Save it as UTF-8");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a: 1\\na: 2      | line 2: \"a\" is given twice",
        "a: [1, 2         | not valid YAML",
        "a: *nowhere      | nothing above is marked",
        "a: 1\\n---\\nb: 2 | a second document",
        "a: .nan          | expected a number",
        "a: 1,5           | expected a number",
        "a: 1e999         | expected a number",
        "a:               | found nothing",
        "b: 1             | \"a\" is missing",
      })
  void aWrongDocumentIsRefusedWithItsCause(String text, String message) {
    assertThatThrownBy(() -> Node.parse(text.replace("\\n", "\n"), "f").get("a").number())
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aShareAboveOneNeedsItsPercentSign() {
    assertThat(Node.parse("150 %", "f").fraction()).isEqualTo(1.5);
    assertThatThrownBy(() -> Node.parse("10", "f").fraction()).hasMessageContaining("10% or 0.1");
  }

  @Test
  void deepNestingAndSwellingAliasesAreRefused() {
    assertThatThrownBy(() -> Node.parse("[".repeat(10_000), "f"))
        .hasMessageContaining("nested more than 32");
    assertThatThrownBy(() -> Node.parseJson("[".repeat(10_000), "f"))
        .isInstanceOf(InputException.class);
    var text = new StringBuilder("a0: &a0 [x, x]\n");
    for (int i = 1; i < 15; i++) {
      text.append("a%d: &a%d [%sx]\n".formatted(i, i, ("*a" + (i - 1) + ", ").repeat(9)));
    }
    assertThatThrownBy(() -> Node.parse(text.toString(), "f"))
        .hasMessageContaining("aliases included");
  }

  @Test
  void jsonReadsBackWhatWasWritten() {
    double[] numbers = {0.1, 2e21, -1e-7, 3, 0.00025};
    String text =
        Json.pretty(Map.of("row", List.of(Map.of("x", numbers, "name", "a \"b\",\n  c"))));
    Node row = Node.parseJson(text, "f").get("row").items().get(0);
    assertThat(row.get("x").numbers()).isEqualTo(numbers);
    assertThat(row.get("name").text()).isEqualTo("a \"b\",\n  c");
    assertThat(text).contains("[0.1,2.0E21,-1.0E-7,3,0.00025]");
  }

  @Test
  void aWriteReplacesTheFileAndLeavesNoDraft() throws IOException {
    Path file = Files.writeString(folder.resolve("out"), "old");
    Documents.write(file, "new");
    assertThat(file).hasContent("new");
    assertThat(folder.toFile().list()).containsExactly("out");
  }
}
