package org.feedpilot.agent.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.junit.jupiter.api.Test;

class AdvisorTest {
  private static final Path FORMATS = Path.of("engine/src/test/resources/formats");

  @Test
  void whenTheEstimatorThrowsTheAlarmGivesTheCause() {
    var reactor = new ControllerFixture(Mode.AUTOMATIC);
    String text = TankProcess.POLICY.text().replace("0.5 * uptake", "sqrt(3 - time) * uptake");
    reactor.policy = NamedPolicy.parse("v1", text);

    assertThat(reactor.runTo(5).mode()).isEqualTo(Mode.FALLBACK);
    assertThat(reactor.controller.status().alarms())
        .anyMatch(alarm -> alarm.id().equals("estimate") && alarm.text().contains("product"));
  }

  @Test
  void theNominalCarriesTheAdaptationSoThatTheSharesStillAddUp() {
    Bioprocess process = ProcessFile.read(FORMATS.resolve("process-1.yaml"));
    Policy policy = PolicyFile.read(FORMATS.resolve("policy-2-hybrid.json"), process);
    var advisor = new Advisor(process, Optional.of(policy));
    advisor.apply(0, new double[] {0.008});
    advisor.observe(0, process.stateIndex("cells"), 1);
    advisor.observe(8, process.stateIndex("cells"), 4.3);
    advisor.estimateAt(8);

    Advice advice = advisor.advise(4, new BatchLog(process, List.of()));

    assertThat(advice.wanted()).isEqualTo(policy.act(4, advisor.estimate().orElseThrow()));
    assertThat(advice.nominal()).isNotEqualTo(policy.law().nominal()[4]);
    assertThat(advice.nominal()[0] + Arrays.stream(advice.shares()[0]).sum())
        .isCloseTo(advice.wanted()[0], within(1e-12));
  }
}
