package org.feedpilot.sandbox.plant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.process.ProcessFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FaultFileTest {
  private final FaultFile reader =
      new FaultFile(ProcessFile.read(Path.of("config/yarrowia.yaml")), PlantSettings.names(1));

  @Test
  void theShippedFileShowsEveryKindOfFault() {
    assertThat(reader.read(Path.of("config/faults/rehearsal.yaml")))
        .extracting(Fault::kind)
        .containsExactlyInAnyOrder(Fault.Kind.values());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "kind: stuk, sensor: oil, at: 1              | stuck",
        "kind: dead, sensor: oyl, at: 1              | oil",
        "kind: dead, sensor: lipid, at: 1            | lipid",
        "kind: dead, at: 1                           | sensor",
        "kind: hold, at: 1, sensor: oil              | sensor",
        "kind: drift, sensor: oil, at: 1             | per_hour",
        "kind: hold, at: 140                         | below 140",
        "kind: hold, at: 1, for: -2                  | for",
        "kind: hold, at: 1, reactor: BR2             | BR1",
        "kind: hold, at: 1, batch: 0                 | counted from 1",
        "kind: weak_pump, pump: feed, at: 1, delivers: 70 | %",
        "dead oil                                    | kind"
      })
  void aFaultThatCouldNeverOccurIsRefused(String fault, String hint) {
    assertThatThrownBy(() -> reader.parse(fault))
        .isInstanceOf(InputException.class)
        .satisfies(e -> assertThat(e.getMessage().replace(fault, "")).contains("--fault", hint));
  }
}
