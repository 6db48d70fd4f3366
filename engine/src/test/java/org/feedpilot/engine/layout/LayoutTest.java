package org.feedpilot.engine.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LayoutTest {
  @ParameterizedTest
  @CsvSource({
    "600, mL, L, 0.6",
    "1, ml/min, L/h, 0.06",
    "2, lpm, L h-1, 120",
    "5, µg/mL, mg/L, 5",
    "3, mM, mol/m3, 3",
    "1, g/L/h, g L⁻¹ d⁻¹, 24",
    "2, cells/mL, Cells per litre, 2000",
    "98.6, °F, °C, 37",
    "300, K, degC, 26.85",
    "35, %, -, 0.35",
    "7, % air, % air, 7"
  })
  void unitsConvert(double value, String from, String to, double expected) {
    assertThat(Unit.of(from).to(Unit.of(to)).orElseThrow().apply(value))
        .isCloseTo(expected, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"g, L", "mM, g/L", "mm, mM", "OD, g/L", "L, L/h", "OD600, OD650", "10^6/mL, 1/mL"})
  void unitsOfDifferentThingsDoNot(String from, String to) {
    assertThat(Unit.of(from).to(Unit.of(to))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "columns: {fed: F} | Did you mean \"feed\"?",
        "columns: {feed: {unit: g/h}} | cannot be converted to \"L/h\"",
        "columns: {feed: {unit: L/h, kind: cumulative}} | per hour cannot be converted",
        "columns: {feed: {scale: 0}} | would erase",
        "time: {unit: L} | cannot be converted to \"h\"",
        "time: {zone: Berlin} | Europe/Berlin",
        "time: {start: {b1: 1/2/2026}} | expected a date",
        "batch: {pattern: (} | not a regular expression",
        "encoding: latin99 | windows-1250"
      })
  void aWrongSettingIsRefusedByItsLine(String section, String message) {
    Optional<Node> data = Optional.of(Node.parse(section, "p.yaml"));
    assertThatThrownBy(
            () ->
                Layout.read(data, List.of(Source.plain("feed", Source.SourceRole.SETTING, "L/h"))))
        .hasMessageContainingAll("p.yaml line 1", message);
  }
}
