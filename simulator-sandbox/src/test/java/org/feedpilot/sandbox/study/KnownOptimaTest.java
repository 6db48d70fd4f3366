package org.feedpilot.sandbox.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KnownOptimaTest {
  @ParameterizedTest
  @CsvSource({"yarrowia, 94.8", "park-ramirez, 32.287", "lee-ramirez, 6.1495"})
  @Tag("slow")
  @Tag("numerical")
  void withExactParametersAndNoNoiseTheOptimiserFindsTheKnownOptimum(String name, double best)
      throws IOException {
    String text = Files.readString(Path.of("config", name + ".yaml")).replace(" max: 50,", "");
    Map<String, Object> definition = ProcessFile.parse(text, name).definition();
    map(definition.get("kinetics")).put("remainder", 0);
    zero(map(definition.get("kinetics")).get("parameters"), "uncertainty", "spread");
    zero(definition.get("states"), "spread", "noise");
    zero(definition.get("actions"), "delivery");
    Bioprocess exact = ProcessFile.of(definition);

    Policy policy =
        Training.train(exact, List.of(), new Training.Options(Method.HYBRID, 1, 0), Progress.NONE);
    double profit = ClosedLoop.run(new Culture(exact, Variation.NONE, 0), policy).reward();
    System.out.println(name + ": " + profit);
    assertThat(profit / best).isBetween(0.995, 1.005);
  }

  private static void zero(Object section, String... keys) {
    map(section).values().forEach(entry -> List.of(keys).forEach(key -> map(entry).put(key, 0)));
  }

  @SuppressWarnings("unchecked")
  private static Map<String, Object> map(Object tree) {
    return (Map<String, Object>) tree;
  }
}
