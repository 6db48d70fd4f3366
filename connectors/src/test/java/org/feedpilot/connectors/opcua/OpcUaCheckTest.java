package org.feedpilot.connectors.opcua;

import static org.assertj.core.api.Assertions.assertThat;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.ushort;
import static org.feedpilot.connectors.CheckResult.Level.FAULT;
import static org.feedpilot.connectors.CheckResult.Level.OK;
import static org.feedpilot.connectors.CheckResult.Level.WARNING;
import static org.feedpilot.connectors.opcua.LinkFixture.tag;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.opcua.ReactorTags.SetpointTag;
import org.junit.jupiter.api.Test;

class OpcUaCheckTest extends SharedServerFixture {
  @Test
  void aCorrectReactorPassesWithNothingWrittenOrLeftOpen() {
    nodes.add("Alive", 0);
    nodes.unit("Oil", "g/l");
    fixture.agentHeartbeat = Optional.of(tag("Alive"));
    fixture.sensors.set(0, LinkFixture.sensor("oil", tag("Oil").scaled(1, 0, "g/L")));
    assertThat(fixture.link(plant).check())
        .allMatch(result -> result.level() == OK)
        .contains(new CheckResult(OK, "br1 oil", "Oil (Double, g/l) reads 30."));
    assertThat(nodes.writes).isEmpty();
    assertThat(plant.sessions()).isZero();
  }

  @Test
  void eachFaultOfPresenceTypeUnitAndAccessIsReportedWithItsRemedy() {
    nodes.add("Words", "high");
    nodes.add("Coarse", (short) 0);
    nodes.add("Beat", 0);
    nodes.unit("Oil", "mg/L");
    nodes.readOnly("Feed");
    nodes.set("Flow", new DataValue(StatusCodes.Bad_SensorFailure));
    fixture.sensors.set(0, LinkFixture.sensor("oil", tag("Oil").scaled(1, 0, "g/L")));
    fixture.sensors.add(LinkFixture.sensor("biomass", tag("Nowhere")));
    fixture.sensors.add(LinkFixture.sensor("citrate", tag("Words")));
    fixture.sensors.add(LinkFixture.sensor("volume", tag("nsu=urn:elsewhere;i=7")));
    fixture.setpoints.add(new SetpointTag("base", tag("Coarse"), 0, 0.5));
    fixture.plantHeartbeat = Optional.of(tag("Beat"));
    fixture.heartbeatTimeout = Duration.ofMillis(100);

    List<CheckResult> results = fixture.link(plant).check();

    expect(results, FAULT, "oil", "Set unit: mg/L");
    expect(results, FAULT, "biomass", "Nowhere is not on the server");
    expect(results, FAULT, "citrate", "holds a String");
    expect(results, FAULT, "volume", "no namespace urn:elsewhere");
    expect(results, FAULT, "feed setpoint", "read-only");
    expect(results, FAULT, "base setpoint", "whole numbers");
    expect(results, FAULT, "plant heartbeat", "stands still");
    expect(results, WARNING, "feed read-back", "Bad_SensorFailure");
    expect(results, WARNING, "agent heartbeat", "None is set");
  }

  @Test
  void aScalingMustBeAbleToExpressAStop() {
    nodes.add("Feed", ushort(0));
    nodes.add("Base", (short) 0);
    nodes.add("Level", (short) 0);
    fixture.setpoints.set(0, new SetpointTag("feed", tag("Feed").scaled(1e-4, 3e-5, ""), 0, 0.02));
    fixture.setpoints.add(new SetpointTag("base", tag("Base").scaled(1e-4, 3e-4, ""), 0, 0.02));
    fixture.setpoints.add(
        new SetpointTag("level", tag("Level").scaled(1e-4, 3e-5, ""), -0.02, 0.02));

    List<CheckResult> results = fixture.link(plant).check();

    expect(results, FAULT, "feed setpoint", "cannot hold -0.3, which would be a stop");
    expect(results, WARNING, "base setpoint", "A stop is written as -3");
    expect(results, FAULT, "level setpoint", "would be a stop");
  }

  @Test
  void theListGivesAddressesThatAnAgentFileTakes() {
    nodes.unit("Oil", "g/L");
    nodes.readOnly("Oil");
    VariableList list = fixture.link(plant).list();
    String address = "nsu=urn:test:plant;s=Oil";
    assertThat(list.entries())
        .contains(new VariableList.Entry("/Oil", address, "Double", "read", "30", "g/L"))
        .noneMatch(entry -> entry.path().startsWith("/Server"));
    assertThat(list.complete()).isTrue();
    assertThat(Tag.parse(address, "")).isEqualTo(tag("Oil"));
  }

  private static void expect(
      List<CheckResult> all, CheckResult.Level level, String subject, String text) {
    assertThat(all)
        .filteredOn(result -> result.subject().equals("br1 " + subject))
        .singleElement()
        .satisfies(result -> assertThat(result.text()).contains(text))
        .extracting(CheckResult::level)
        .isEqualTo(level);
  }
}
