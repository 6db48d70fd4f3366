package org.feedpilot.agent.refit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefitSettingsTest {
  @ParameterizedTest
  @CsvSource({
    "balance,          '',              hybrid,  HYBRID",
    "balance,          method: hybrid,  dbn,     HYBRID",
    "balance kinetics, method: balance, hybrid,  BALANCE",
    "balance kinetics, '',              balance, BALANCE",
    "balance kinetics, '',              dbn,     DBN",
    "kinetics,         '',              balance, HYBRID",
    "'',               '',              balance, DBN",
  })
  void theMethodIsTheOneAskedForElseThePolicysIfTheProcessStillAllowsIt(
      String sections, String refit, String before, Method expected) {
    assertThat(method(sections, refit, before)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "'',       method: hybrid,  no kinetics and no balance",
    "kinetics, method: balance, 'has no balance. Add one, or use hybrid.'",
  })
  void aMethodThatTheProcessCannotServeIsRefused(String sections, String refit, String message) {
    assertThatThrownBy(() -> method(sections, refit, "hybrid"))
        .hasMessageStartingWith("agent.yaml line 1")
        .hasMessageContaining(message);
  }

  private static Method method(String sections, String refit, String before) {
    Map<String, Object> definition = TankProcess.PROCESS.definition();
    definition.put("balance", Map.of("cells", "product"));
    Stream.of("balance", "kinetics")
        .filter(section -> !sections.contains(section))
        .forEach(definition::remove);
    Bioprocess process = ProcessFile.of(definition);
    String text = TankProcess.POLICY.text().replace("\"hybrid\"", "\"" + before + "\"");
    var reactor =
        new ReactorConfig(
            "BR1",
            process,
            Optional.of(NamedPolicy.parse("v1", text)),
            Mode.AUTOMATIC,
            false,
            ControllerSettings.parse("{}", process),
            List.of(),
            Optional.of(Node.parse("{" + refit + "}", "agent.yaml")));
    return RefitSettings.read(Optional.empty(), reactor, Path.of("")).training().method();
  }
}
