package org.feedpilot.engine.massbalance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.engine.validation.CrossValidation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class BalanceCheckTest {
  private static final Path YARROWIA = Path.of("config/yarrowia.yaml");

  /** Cultures on one substrate, which differ in what a check can see of them. */
  enum TestCulture {
    /** Its sugar reads as noise about zero, and the feed doubles its volume. */
    LIMITED("g/L", "g/L, start: 1", 200, 0.07, 16, 1.5, 0),
    /** It is fed more than it eats, and base adds to its volume. */
    OVERFED("g/L", "g/L, start: 10", 500, 0.012, 30, 0.1, 0.004),
    /** Its methanol is never measured, and it evaporates. */
    UNMEASURED("g/L", "g/L, start: 0, measured: false", 790, 0.004, 100, 0.2, -0.002),
    /** Its cells are counted, and its glucose is in mM. */
    ANIMAL("1e6/mL", "mM, start: 25", 500, 0.0012, 240, 0.03, 0),
    /** It has no vessel: the feed is in g/L/h. */
    BARE("g/L", "g/L, start: 5", 1, 3, 24, 0.3, 0);

    private final String cells;
    private final String substrate;
    private final double content;
    private final double feed;
    private final int hours;
    private final double uptake;
    private final double drift;

    TestCulture(
        String cells,
        String substrate,
        double content,
        double feed,
        int hours,
        double uptake,
        double drift) {
      this.cells = cells;
      this.substrate = substrate;
      this.content = content;
      this.feed = feed;
      this.hours = hours;
      this.uptake = uptake;
      this.drift = drift;
    }

    String text(double contentFactor) {
      String inflow = this == BARE ? "0" : "feed + " + drift;
      return """
          format: 2
          name: culture
          time: {step: %s, end: %s}
          states:
            cells: {unit: %s, start: 1}
            sugar: {unit: %s}
            volume: {unit: L, start: 1}
          actions: {feed: {unit: %s, max: 100}}
          %s
          reward: cells
          balance: {cells: cells, feeds: {feed: {sugar: %s}}}
          kinetics:
            rates:
              eaten: %s * cells * sugar / (0.1 + sugar)
              inflow: "%s"
            derivatives:
              cells: 0.4 * eaten - inflow / volume * cells
              sugar: %s * feed / volume - eaten - inflow / volume * sugar
              volume: inflow
          """
          .formatted(
              hours / 10.0,
              hours,
              cells,
              substrate,
              this == BARE ? "g/L/h" : "L/h",
              this == BARE ? "" : "vessel: {volume: volume, capacity: 9, feeds: [feed]}",
              content * contentFactor,
              uptake,
              inflow,
              content);
    }

    Bioprocess process(double contentFactor) {
      return ProcessFile.parse(text(contentFactor), "culture.yaml");
    }

    List<Batch> batches(long seed) {
      return simulated(process(1), 6, seed, t -> new double[] {feed});
    }
  }

  /** Under the recipe times a random level, and read with 5% noise and a floor. */
  private static List<Batch> simulated(
      Bioprocess plant, int count, long seed, IntFunction<double[]> recipe) {
    var random = new Random(seed);
    List<Batch> batches = new ArrayList<>();
    for (int b = 0; b < count; b++) {
      double level = Math.exp(0.3 * random.nextGaussian());
      Toy.Course path =
          Toy.run(
              plant,
              (t, state) ->
                  Arrays.stream(recipe.apply(t))
                      .map(rate -> rate * level * Math.exp(0.2 * random.nextGaussian()))
                      .toArray());
      for (double[] row : path.states()) {
        Arrays.setAll(
            row,
            i ->
                plant.states().get(i).measured()
                    ? row[i] * (1 + 0.05 * random.nextGaussian()) + 0.01 * random.nextGaussian()
                    : Double.NaN);
      }
      batches.add(Batch.of("b" + b, plant.grid(), path.states(), path.actions()));
    }
    return batches;
  }

  private static List<Batch> misread(List<Batch> batches, UnaryOperator<double[]> feed) {
    return batches.stream()
        .map(
            batch -> {
              Series rates = batch.actions().get(0);
              var wrong = new Series(rates.times(), feed.apply(rates.values().clone()));
              return new Batch(batch.id(), batch.states(), List.of(wrong));
            })
        .toList();
  }

  private static List<Batch> scaled(List<Batch> batches, double factor) {
    return misread(batches, rates -> Arrays.stream(rates).map(rate -> factor * rate).toArray());
  }

  /** The refusal, or the notes. */
  private static String outcomeText(Bioprocess process, List<Batch> batches) {
    try {
      return String.join("\n", BalanceCheck.run(process, batches));
    } catch (InputException e) {
      return String.valueOf(e.getMessage());
    }
  }

  private static String outcome(String outcomeText) {
    return outcomeText.isEmpty()
        ? "-"
        : outcomeText.startsWith("Check the balance") ? "note" : "error";
  }

  private static Bioprocess balanced(Path file, String cells, String substrate, double content) {
    Map<String, Object> definition = ProcessFile.read(file).definition();
    definition.put(
        "balance", Map.of("cells", cells, "feeds", Map.of("feed", Map.of(substrate, content))));
    return ProcessFile.of(definition);
  }

  @ParameterizedTest
  @EnumSource
  void aTrueBalanceRaisesNoAlarmEvenIfThePumpDeliversHalf(TestCulture culture) {
    for (int seed = 0; seed < 10; seed++) {
      List<Batch> batches = culture.batches(seed);
      assertThat(outcomeText(culture.process(1), batches)).isEmpty();
      assertThat(outcomeText(culture.process(1), batches.subList(0, 1))).isEmpty();
      assertThat(outcomeText(culture.process(1), scaled(batches, 2)))
          .doesNotContain("cannot be right");
    }
    assertThat(outcomeText(culture.process(1), List.of())).isEmpty();
  }

  /**
   * The outcomes are for the factors 1000, 60, 10, 1/10, 1/60 and 1/1000. A dash is a miss: a
   * culture could have eaten ten times as much.
   */
  @ParameterizedTest
  @CsvSource({
    "LIMITED,    error error error note error error,  error error error note error error",
    "OVERFED,    error error error error error error, error error error error error error",
    "UNMEASURED, error error error note note error,   error error error note note note",
    "ANIMAL,     error error - error error error,     error error error error error error",
    "BARE,       error note - error error error,      error note - error error error",
  })
  void aContentOrARateThatIsOffByAFactorIsFound(
      TestCulture culture, String contents, String rates) {
    List<Batch> batches = culture.batches(1);
    List<Double> factors = List.of(1000.0, 60.0, 10.0, 0.1, 1 / 60.0, 0.001);
    List<String> ofContents =
        factors.stream().map(f -> outcomeText(culture.process(f), batches)).toList();
    List<String> ofRates =
        factors.stream().map(f -> outcomeText(culture.process(1), scaled(batches, f))).toList();
    assertThat(ofContents).map(BalanceCheckTest::outcome).containsExactly(contents.split(" ", -1));
    assertThat(ofRates).map(BalanceCheckTest::outcome).containsExactly(rates.split(" ", -1));
  }

  @Test
  void aMessageNamesTheFeedTheStateTheFactorAndTheCause() {
    List<Batch> batches = TestCulture.OVERFED.batches(1);
    assertThat(outcomeText(TestCulture.OVERFED.process(0.001), batches))
        .contains("sugar in feed (0.5 g/L)", "g against kg")
        .containsPattern("at least \\d{3} times")
        .doesNotContain("per minute");
    assertThat(outcomeText(TestCulture.OVERFED.process(1000), batches))
        .contains("sugar in feed (500000 g/L)", "260 times", "mg against g");
    batches = TestCulture.LIMITED.batches(1);
    assertThat(outcomeText(TestCulture.LIMITED.process(1), scaled(batches, 60)))
        .contains("feeds (feed)", "per minute against per hour")
        .containsPattern("[56]\\d times too much");
    assertThat(outcomeText(TestCulture.LIMITED.process(1), scaled(batches, 0.001)))
        .contains("mL against L");
  }

  @Test
  void aRunningTotalIsDistinguishedFromARate() {
    UnaryOperator<double[]> total =
        rates -> {
          Arrays.parallelPrefix(rates, Double::sum);
          return Arrays.stream(rates).map(sum -> 1.6 * sum).toArray();
        };
    assertThat(
            outcomeText(
                TestCulture.LIMITED.process(1), misread(TestCulture.LIMITED.batches(1), total)))
        .contains("cannot be right", "a running total of feed read as a rate");
  }

  @Test
  void aMissingVesselIsNoted() {
    String text = TestCulture.LIMITED.text(1).replaceAll("vessel:.*", "");
    assertThat(BalanceCheck.run(ProcessFile.parse(text, "p"), TestCulture.LIMITED.batches(1)))
        .singleElement()
        .asString()
        .contains("there is no vessel", "volume: volume");
  }

  @Test
  void oneMistypedValueIsOnlyNoted() {
    List<Batch> batches = TestCulture.LIMITED.batches(1);
    batches.get(2).states().get(1).values()[2] = 900;
    assertThat(BalanceCheck.run(TestCulture.LIMITED.process(1), batches))
        .anyMatch(note -> note.contains("In 1 of 6 batches sugar rises"));
  }

  @Test
  void yarrowiaPassesThoughItEvaporatesAndTakesBase() {
    Bioprocess process = balanced(YARROWIA, "biomass", "oil", 917);
    List<Batch> batches = simulated(process, 8, 1, process::recipe);
    assertThat(outcomeText(process, batches)).isEmpty();
    assertThat(outcomeText(balanced(YARROWIA, "biomass", "oil", 0.917), batches))
        .contains("cannot be right");
  }

  @Test
  void theLabsBatchesPassAndShowASubstrateThatNoFeedNames() {
    Path lab = Path.of("../shared/data/lab-batches");
    assumeTrue(Files.isDirectory(lab) || "true".equals(System.getenv("CI")));
    List<Batch> batches = BatchFiles.read(ProcessFile.read(YARROWIA), List.of(lab), note -> {});
    Bioprocess process = balanced(YARROWIA, "biomass", "oil", 917);
    assertThat(outcomeText(process, batches)).isEmpty();
    batches.forEach(
        batch -> assertThat(outcomeText(process, List.of(batch))).doesNotContain("cannot be"));
    assertThat(outcomeText(balanced(YARROWIA, "biomass", "oil", 0.917), batches))
        .contains("cannot be right");
    assertThat(outcomeText(balanced(YARROWIA, "biomass", "oil", 0), batches))
        .contains("oil is used up and then rises again, though no feed holds it");
  }

  @Test
  void trainingAndValidationCheckOnlyABalanceThatTheyLearnFrom() {
    Bioprocess wrong = TestCulture.OVERFED.process(0.001);
    List<Batch> batches = TestCulture.OVERFED.batches(1);
    var options = new Training.Options(Method.BALANCE, 1, 0);
    assertThatThrownBy(() -> Training.train(wrong, batches, options, Progress.NONE))
        .hasMessageStartingWith("The balance cannot be right");
    assertThatThrownBy(() -> CrossValidation.run(wrong, batches, options, List.of(), Progress.NONE))
        .hasMessageStartingWith("The balance cannot be right");
    assertThatThrownBy(() -> Training.check(wrong.withoutKinetics(), batches, Method.HYBRID))
        .isInstanceOf(InputException.class);
    assertThat(Training.check(wrong, batches, Method.HYBRID)).isEmpty();
    assertThat(Training.check(wrong, batches, Method.DBN)).isEmpty();
  }
}
