package org.feedpilot.engine.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.feedpilot.engine.DosedToy;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TypingCheckTest {
  private static final Bioprocess PROCESS =
      DosedToy.process(
          "yield: 0.5",
          "yield: {value: 0.5, uncertainty: 3%}",
          "0.15, spread",
          "0.15, uncertainty: 3%, spread");
  private static final Model MODEL =
      Training.model(PROCESS, List.of(), new Training.Options(Method.HYBRID, 1, 0));

  private final Batch sheet =
      DosedToy.batch(
          PROCESS, new double[] {0, 4, 8.5, 12, 16}, new double[] {0.05, 0.02, 0.1, 0.03, 0});

  @Test
  void aCleanSheetHasNoSuspects() {
    assertThat(TypingCheck.of(MODEL, sheet)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"0, 0, 10", "0, 2, 0.1", "1, 3, 100", "1, 4, 0.1", "2, 1, 1000"})
  void aMisplacedDecimalPointIsFoundInAnyRow(int state, int row, double factor) {
    double[] values = sheet.states().get(state).values();
    double right = values[row];
    values[row] *= factor;
    assertThat(TypingCheck.of(MODEL, sheet))
        .singleElement()
        .satisfies(
            suspect -> {
              assertThat(suspect.name()).isEqualTo(PROCESS.states().get(state).name());
              assertThat(suspect.hours()).isEqualTo(sheet.states().get(state).times()[row]);
              assertThat(suspect.meant()).isCloseTo(right, within(1e-9));
            });
  }

  @ParameterizedTest
  @CsvSource({"1, 10", "2, 0.1", "3, 1000"})
  void aMistypedDoseIsNamedAndNotTheReadingsAfterIt(int row, double factor) {
    double[] doses = sheet.actions().get(0).values();
    double right = doses[row];
    doses[row] *= factor;
    assertThat(TypingCheck.of(MODEL, sheet))
        .singleElement()
        .satisfies(
            suspect -> {
              assertThat(suspect.name()).isEqualTo("bolus");
              assertThat(suspect.meant()).isCloseTo(right, within(1e-9));
            });
  }

  @Test
  void aChangeThatPersistsIsNoTypingError() {
    double[] cells = sheet.states().get(DosedToy.CELLS).values();
    cells[3] *= 0.5;
    assertThat(TypingCheck.of(MODEL, sheet))
        .singleElement()
        .satisfies(it -> assertThat(it.text()).contains("cells at hour 12", "Check it."));
    cells[4] *= 0.5;
    assertThat(TypingCheck.of(MODEL, sheet)).noneMatch(it -> it.name().equals("cells"));
  }
}
