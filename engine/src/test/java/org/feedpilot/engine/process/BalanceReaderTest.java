package org.feedpilot.engine.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BalanceReaderTest {
  private static final Path FILE = Toy.FILE.resolveSibling("process-2.yaml");

  @Test
  void formatTwoOpensWhole() {
    Bioprocess process = ProcessFile.read(FILE);
    Balance balance = process.balance().orElseThrow();
    assertThat(balance.cells()).isZero();
    assertThat(balance.contents())
        .isDeepEqualTo(new double[][] {{0, 400, 20, 0, 0}, {0, 0, 1, 0, 0}, {0, 0, 0, 0, 0}});
    assertThat(balance.isFeed(2)).isFalse();
    assertThat(balance.conditions().keySet()).containsExactly("induced", "temperature");
    assertThat(balance.conditions().values())
        .map(series -> series.held(9))
        .containsExactly(0.0, 25.0);
    assertThat(ProcessFile.of(process.definition()).hash()).isEqualTo(process.hash());
  }

  @Test
  void formatOneMayHaveABalanceToo() {
    assertThat(edited("format: 2", "format: 1").balance()).isPresent();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "cells: cells | cells: cels | line 18, balance.cells: \"cels\" is not a state. Did you mean \"cells\"?",
        "time: {step: 2, end: 16} | stages: [{name: all, time: {step: 2, end: 16}, states: [cells], actions: [feed]}] | in place of stages",
        "cells: cells | cell: cells | Did you mean \"cells\"?",
        "cells: cells | cells: protein | must be measured, and start above 0",
        "g/L, start: 1} | g/L, start: 1, measured: false} | must be measured, and start above 0",
        "cells: cells | cells: volume | volume is the vessel's volume",
        "{sugar: 400 | {glycerol: 400 | add it to states with \"measured: false\"",
        "{sugar: 400 | {volume: 400 | volume is the vessel's volume",
        "{sugar: 400 | {sugar: -400 | cannot hold less than nothing",
        "{sugar: 400 | {sugar: CONTENT | expected a number",
        "max: 40} | signed: true} | sugar is signed",
        "inducer: {methanol | induser: {methanol | Did you mean \"inducer\"?",
        "temperature: | sugar: | this name is taken",
        "temperature: | air: | this name is taken",
        "[0, 10] | [10, 0] | entry 2 does not rise",
        "[30, 25] | [30] | expected 2 numbers",
        "unit: °C | interpolate: true | unknown key \"interpolate\"",
      })
  void aMistakeIsRefusedWithItsLineAndCure(String right, String wrong, String message) {
    assertThatThrownBy(() -> edited(right, wrong))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("induced.yaml line")
        .hasMessageContaining(message);
  }

  private static Bioprocess edited(String was, String now) {
    return ProcessFile.parse(Documents.read(FILE, 1 << 20).replace(was, now), "induced.yaml");
  }
}
