package org.feedpilot.agent.control;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.control.ModeMachine.ModeState;
import org.feedpilot.agent.control.ModeMachine.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ModeMachineTest {
  /** The state after each trigger (a row) in each state (a column). */
  private static final List<List<String>> EXPECTED =
      """
      from             ADVISORY  AUTOMATIC MANUAL    FALLBACK  DEGRADED  FENCED
      SELECT_ADVISORY  ADVISORY  ADVISORY  ADVISORY  ADVISORY  ADVISORY  ADVISORY
      SELECT_AUTOMATIC AUTOMATIC AUTOMATIC AUTOMATIC AUTOMATIC DEGRADED  AUTOMATIC
      SELECT_MANUAL    MANUAL    MANUAL    MANUAL    MANUAL    MANUAL    MANUAL
      SELECT_FALLBACK  FALLBACK  FALLBACK  FALLBACK  FALLBACK  FALLBACK  FALLBACK
      POLICY_UNFIT     ADVISORY  DEGRADED  MANUAL    FALLBACK  DEGRADED  FENCED
      POLICY_FIT       ADVISORY  AUTOMATIC MANUAL    FALLBACK  AUTOMATIC FENCED
      FAULT            ADVISORY  ADVISORY  ADVISORY  ADVISORY  ADVISORY  FENCED
      FENCE            FENCED    FENCED    FENCED    FENCED    FENCED    FENCED
      RESTART          ADVISORY  ADVISORY  ADVISORY  ADVISORY  ADVISORY  FENCED
      RESUME           ADVISORY  AUTOMATIC ADVISORY  FALLBACK  DEGRADED  FENCED
      """
          .lines()
          .map(line -> List.of(line.split(" +", -1)))
          .toList();

  @ParameterizedTest
  @EnumSource(Trigger.class)
  void everyTriggerInEveryStateLeadsWhereTheMatrixSays(Trigger trigger) {
    List<String> row =
        EXPECTED.stream().filter(it -> it.get(0).equals(trigger.name())).findAny().orElseThrow();
    for (ModeState from : ModeState.values()) {
      assertThat(ModeMachine.next(from, trigger).name())
          .as("from %s", from)
          .isEqualTo(row.get(EXPECTED.get(0).indexOf(from.name())));
    }
  }

  @ParameterizedTest
  @EnumSource(Mode.class)
  void anUnfitPolicyChangesOnlyAutomaticModeAndNeverTheSelection(Mode selected) {
    var modes = new ModeMachine(selected);
    modes.policyFit(false);
    assertThat(modes.mode()).isEqualTo(selected == Mode.AUTOMATIC ? Mode.FALLBACK : selected);
    assertThat(modes.selected()).isEqualTo(selected);
    assertThat(modes.takeChange()).isEqualTo(selected == Mode.AUTOMATIC);
    assertThat(modes.takeChange()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "ADVISORY, false, false",
    "AUTOMATIC, false, true",
    "AUTOMATIC, true, false",
    "MANUAL, true, true"
  })
  void aRestartRaisesAnAlarmOnlyIfItLeavesAMode(Mode mode, boolean resume, boolean alarm) {
    var modes = new ModeMachine(mode);
    modes.restart(resume);
    assertThat(modes.shedAlarm().isPresent()).isEqualTo(alarm);
  }

  @Test
  void theAlarmOfFencingOutlastsLaterFaultsUntilAModeIsSelected() {
    var modes = new ModeMachine(Mode.AUTOMATIC);
    modes.fence("epoch 9");
    modes.fault(AlarmKind.AGENT, "", "The disk is full.");
    assertThat(modes.shedAlarm().map(AlarmCondition::kind)).contains(AlarmKind.FENCED);
    modes.select(Mode.ADVISORY);
    assertThat(modes.shedAlarm()).isEmpty();
    assertThat(modes.fenced()).isFalse();
  }
}
