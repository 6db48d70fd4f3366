package org.feedpilot.agent.alarm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class AlarmManagerTest {
  private static final AlarmCondition LOST =
      new AlarmCondition(AlarmKind.SENSOR, "oil", Priority.MEDIUM, "", 3);
  private static final AlarmCondition WORSE =
      new AlarmCondition(AlarmKind.SENSOR, "oil", Priority.HIGH, "", 0);

  private final AlarmManager manager = new AlarmManager();
  private final List<Alarm> changes = new ArrayList<>();

  private void at(double seconds, AlarmCondition... present) {
    manager.update(List.of(present), seconds, 0, changes::add);
  }

  @Test
  void aConditionShorterThanItsDelayRaisesNothing() {
    at(0, LOST);
    at(2, LOST);
    at(3);
    at(4, LOST);

    assertThat(changes).isEmpty();
  }

  @Test
  void aFlickeringConditionIsOneAlarm() {
    at(0, LOST);
    for (int second = 3; second < 20; second += 2) {
      at(second, LOST);
      at(second + 1);
    }

    assertThat(changes).hasSize(1);
  }

  @Test
  void anAlarmIsListedUntilItIsBothClearAndAcknowledged() {
    at(0, WORSE);
    at(1);
    assertThat(manager.alarms()).singleElement().matches(alarm -> !alarm.active());
    assertThat(manager.acknowledge("sensor:oil")).isPresent();
    assertThat(manager.alarms()).isEmpty();

    at(2, WORSE);
    assertThat(manager.acknowledge("sensor:oil")).isPresent();
    assertThat(manager.alarms()).hasSize(1);
    at(3);
    assertThat(manager.alarms()).isEmpty();
  }

  @Test
  void anAlarmThatWorsensMustBeAcknowledgedAgain() {
    at(0, LOST);
    at(3, LOST);
    assertThat(manager.acknowledge("sensor:oil")).isPresent();

    at(4, WORSE);

    assertThat(manager.alarms())
        .singleElement()
        .matches(alarm -> alarm.priority() == Priority.HIGH && !alarm.acknowledged());
  }
}
