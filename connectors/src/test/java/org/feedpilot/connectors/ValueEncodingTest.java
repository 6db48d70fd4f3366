package org.feedpilot.connectors;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.ZoneId;
import java.util.OptionalInt;
import org.feedpilot.connectors.ValueEncoding.DecimalMark;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValueEncodingTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      5.00       | UNSTATED | 5
      ' +1.2E-3 '| UNSTATED | 0.0012
      - 0012.50  | UNSTATED | -12.5
      .5         | UNSTATED | 0.5
      12,5       | UNSTATED | 12.5
      0,987      | UNSTATED | 0.987
      1.234      | UNSTATED | 1.234
      1,234.5    | UNSTATED | 1234.5
      1.234,5    | UNSTATED | 1234.5
      1,234      | UNSTATED | NaN
      1,234      | COMMA    | 1.234
      1,234      | POINT    | 1234
      12,5       | POINT    | NaN
      12.5 g/l   | UNSTATED | 12.5
      12.5 mg/L  | UNSTATED | NaN
      <0.1       | UNSTATED | NaN
      E 12       | UNSTATED | NaN
      1.2.3      | UNSTATED | NaN
      1d         | UNSTATED | NaN
      0x10       | UNSTATED | NaN
      Infinity   | UNSTATED | NaN
      1:30:00    | UNSTATED | NaN
      ---        | UNSTATED | NaN
      """)
  void textIsANumberOnlyIfItHasOneMeaning(String text, DecimalMark mark, double expected) {
    var encoding = new ValueEncoding(OptionalInt.empty(), mark, ZoneId.of("UTC"));
    assertThat(Double.valueOf(encoding.number(text, "g/L"))).isEqualTo(Double.valueOf(expected));
  }

  @Test
  void hoursMayBeWrittenAsOnAClock() {
    assertThat(ValueEncoding.PLAIN.number("101:30:00", "h")).isEqualTo(101.5);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-01-05T10:00:00Z",
        "2026-01-05T12:00:00.000+02:00",
        "2026-01-05 11:00",
        "2026/1/5 11:00:00",
        "05.01.2026 11:00",
        "DT#2026-01-05-11:00:00",
        "1767607200",
        "1767607200000",
        "1.7676072E9"
      })
  void aDateMayBeTextOrACount(String text) {
    assertThat(PlantDates.parse(text, ZoneId.of("Europe/Berlin")))
        .contains(Instant.parse("2026-01-05T10:00:00Z"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "01/05/2026 10:00",
        "2026-01-05",
        "2026-02-30 10:00",
        "soon",
        "-1",
        "99999999999999999999e19"
      })
  void anAmbiguousOrImpossibleDateIsNone(String text) {
    assertThat(PlantDates.parse(text, ZoneId.of("UTC"))).isEmpty();
  }
}
