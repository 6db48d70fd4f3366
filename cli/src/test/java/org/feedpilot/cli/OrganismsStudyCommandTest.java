package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OrganismsStudyCommandTest {
  /** A constant feed f earns 4 f - 4 f²: 0.36 for the recipe, and 1 at best. */
  private static final String PLANT =
      """
      format: 2
      name: parabola
      time: {step: 1, end: 4}
      states: {cells: {unit: g/L, start: 1, spread: 0}}
      actions: {feed: {unit: g/L/h, max: 1, recipe: 0.1}}
      reward: cells - 1 - total(feed^2)
      kinetics:
        parameters: {cell_yield: 1}
        derivatives: {cells: cell_yield * feed}
      """;

  private static final String STUDY =
      """
      format: 1
      start_spread: 8%
      parameter_spread: 3%
      assay_noise: 1%
      assay_floor: 0.5%
      volume_noise: 0.5%
      parameters_off: 25%
      plants:
        open: {process: plant.yaml, assay_every: 2}
        kept: {process: plant.yaml, set_aside: true}
      """;

  @TempDir private Path folder;

  @BeforeEach
  void writeFiles() throws IOException {
    write("", "");
  }

  private void write(String before, String after) throws IOException {
    Files.writeString(folder.resolve("plant.yaml"), PLANT.replace(before, after));
    Files.writeString(folder.resolve("study.yaml"), STUDY.replace(before, after));
  }

  private Invocation study(String flags) {
    Path study = folder.resolve("study.yaml");
    return Invocation.of("study", "organisms", "--study", study, flags.split(" ", -1));
  }

  @Test
  void theJsonHasEveryRunAgainstTheKnownOptimum() {
    Invocation result = study("--learners hybrid:3 --histories 2 --trials 3 --json");

    assertThat(result.exit()).as(result.err()).isZero();
    assertThat(result.err()).contains("open, hybrid:3, history 1: gain").doesNotContain("kept");
    List<Node> runs = Node.parseJson(result.out(), "the output").get("runs").items();
    assertThat(runs).hasSize(2);
    for (Node run : runs) {
      assertThat(run.get("recipe").number()).isCloseTo(0.36, within(1e-6));
      assertThat(run.get("optimum").number()).isCloseTo(1, within(0.005));
      assertThat(run.get("gain").number()).isBetween(0.9, 1.01);
    }
  }

  @ParameterizedTest
  @CsvSource({"--aside, true", "--plants kept, false"})
  @Tag("slow")
  @Tag("numerical")
  void aPlantThatIsSetAsideRunsWhenAskedFor(String flags, boolean withOthers) {
    Invocation result = study("--learners hybrid:3 --histories 1 --trials 2 " + flags);

    assertThat(result.out()).as(result.err()).contains("\nkept ", "\nall ", "\nset aside ");
    assertThat(result.out().contains("\nopen ")).isEqualTo(withOthers);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --plants opem       | ''             | ''             | has no plant "opem"
          --learners balance  | ''             | ''             | Write balance, hybrid, dbn
          --histories 0       | ''             | ''             | --histories must be from 1
          --trials 2          | ''             | ''             | open has no balance
          --learners hybrid:1 | assay_every: 2 | assay_every: 0 | Give 1 or more
          --learners hybrid:1 | , recipe: 0.1  | ''             | Give each of its actions one
          --learners hybrid:1 | recipe: 0.1    | recipe: 0.5    | no gain to measure
          """)
  void badInputGetsItsCure(String flags, String before, String after, String message)
      throws IOException {
    write(before, after);

    Invocation result = study(flags);

    assertThat(result.exit()).isNotZero();
    assertThat(result.err()).contains(message);
  }
}
