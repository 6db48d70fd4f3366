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
import org.feedpilot.connectors.opcua.ReactorTags.Output;
import org.junit.jupiter.api.Test;

class CheckTest extends OnePlant {
  @Test
  void aSoundReactorPassesWithNothingWrittenOrLeftOpen() {
    nodes.add("Alive", 0);
    nodes.unit("Oil", "g/l");
    rig.agentHeartbeat = Optional.of(tag("Alive"));
    rig.sensors.set(0, LinkFixture.sensor("oil", tag("Oil").scaled(1, 0, "g/L")));
    assertThat(rig.link(plant).check())
        .allMatch(finding -> finding.level() == OK)
        .contains(new CheckResult(OK, "br1 oil", "Oil (Double, g/l) reads 30."));
    assertThat(nodes.writes).isEmpty();
    assertThat(plant.sessions()).isZero();
  }

  @Test
  void eachFaultOfPresenceTypeUnitAndAccessIsNamedWithItsCure() {
    nodes.add("Words", "high");
    nodes.add("Coarse", (short) 0);
    nodes.add("Beat", 0);
    nodes.unit("Oil", "mg/L");
    nodes.readOnly("Feed");
    nodes.set("Flow", new DataValue(StatusCodes.Bad_SensorFailure));
    rig.sensors.set(0, LinkFixture.sensor("oil", tag("Oil").scaled(1, 0, "g/L")));
    rig.sensors.add(LinkFixture.sensor("biomass", tag("Nowhere")));
    rig.sensors.add(LinkFixture.sensor("citrate", tag("Words")));
    rig.sensors.add(LinkFixture.sensor("volume", tag("nsu=urn:elsewhere;i=7")));
    rig.setpoints.add(new Output("base", tag("Coarse"), 0, 0.5));
    rig.plantHeartbeat = Optional.of(tag("Beat"));
    rig.heartbeatTimeout = Duration.ofMillis(100);

    List<CheckResult> findings = rig.link(plant).check();

    expect(findings, FAULT, "oil", "Set unit: mg/L");
    expect(findings, FAULT, "biomass", "Nowhere is not on the server");
    expect(findings, FAULT, "citrate", "holds a String");
    expect(findings, FAULT, "volume", "no namespace urn:elsewhere");
    expect(findings, FAULT, "feed setpoint", "read-only");
    expect(findings, FAULT, "base setpoint", "whole numbers");
    expect(findings, FAULT, "plant heartbeat", "stands still");
    expect(findings, WARNING, "feed read-back", "Bad_SensorFailure");
    expect(findings, WARNING, "agent heartbeat", "None is set");
  }

  @Test
  void aScalingMustBeAbleToExpressAStop() {
    nodes.add("Feed", ushort(0));
    nodes.add("Base", (short) 0);
    nodes.add("Level", (short) 0);
    rig.setpoints.set(0, new Output("feed", tag("Feed").scaled(1e-4, 3e-5, ""), 0, 0.02));
    rig.setpoints.add(new Output("base", tag("Base").scaled(1e-4, 3e-4, ""), 0, 0.02));
    rig.setpoints.add(new Output("level", tag("Level").scaled(1e-4, 3e-5, ""), -0.02, 0.02));

    List<CheckResult> findings = rig.link(plant).check();

    expect(findings, FAULT, "feed setpoint", "cannot hold -0.3, which would be a stop");
    expect(findings, WARNING, "base setpoint", "A stop is written as -3");
    expect(findings, FAULT, "level setpoint", "would be a stop");
  }

  @Test
  void theListGivesAddressesThatAnAgentFileTakes() {
    nodes.unit("Oil", "g/L");
    nodes.readOnly("Oil");
    VariableList catalogue = rig.link(plant).list();
    String address = "nsu=urn:test:plant;s=Oil";
    assertThat(catalogue.entries())
        .contains(new VariableList.Entry("/Oil", address, "Double", "read", "30", "g/L"))
        .noneMatch(entry -> entry.path().startsWith("/Server"));
    assertThat(catalogue.complete()).isTrue();
    assertThat(Tag.parse(address, "")).isEqualTo(tag("Oil"));
  }

  private static void expect(
      List<CheckResult> all, CheckResult.Level level, String subject, String text) {
    assertThat(all)
        .filteredOn(finding -> finding.subject().equals("br1 " + subject))
        .singleElement()
        .satisfies(finding -> assertThat(finding.text()).contains(text))
        .extracting(CheckResult::level)
        .isEqualTo(level);
  }
}
