package org.feedpilot.cli.learning;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.PlantFeatures;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.engine.process.ProcessFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AgentDraftTest {
  @Test
  void dosesAreGivenByHandUntilTheirLinesAreTakenIn(@TempDir Path folder) throws IOException {
    Path file = Files.copy(Path.of("config/antibody-daily.yaml"), folder.resolve("process.yaml"));
    String draft = AgentDraft.of(ProcessFile.read(file));
    assertThat(
            AgentFile.parse(draft, "agent.yaml", folder).reactors().get(0).plant().takesSetpoints())
        .isFalse();

    String pumped = draft.replaceAll("# (dose_rates|glu\\w+_feed):", "$1:");
    ReactorConfig reactor = AgentFile.parse(pumped, "agent.yaml", folder).reactors().get(0);
    assertThat(reactor.plant()).isEqualTo(PlantFeatures.ALL);
    assertThat(reactor.settings().doseRates()).containsExactly(0.5, 0.5);
  }
}
