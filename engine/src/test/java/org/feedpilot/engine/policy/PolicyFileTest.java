package org.feedpilot.engine.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import org.feedpilot.engine.MeasuredToy;
import org.feedpilot.engine.Toy;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class PolicyFileTest {
  private static final Path HYBRID = Toy.FILE.resolveSibling("policy-1-hybrid.json");
  private static final Path ADAPTING = Toy.FILE.resolveSibling("policy-2-hybrid.json");

  @ParameterizedTest
  @CsvSource({"hybrid, 0.098558", "inhibited, -0.066190", "dbn, 0.064025"})
  void formatOneOpensWholeAndDecidesAsItDid(String sample, double feed) throws IOException {
    Path file = Toy.FILE.resolveSibling("policy-1-" + sample + ".json");
    Policy policy = PolicyFile.read(file, Toy.process());
    assertThat(PolicyFile.text(policy)).isEqualTo(Files.readString(file));
    assertThat(policy.verdict()).isEmpty();
    var estimator = new Estimator(policy.model());
    estimator.apply(0, new double[] {0.03});
    estimator.observe(8, Toy.CELLS, 5);
    assertThat(policy.law().act(4, estimator.at(8).state())[0])
        .isCloseTo(feed, withinPercentage(0.1));
  }

  @Test
  void formatTwoOpensWholeAndAdaptsAsItDid() throws IOException {
    Policy policy = PolicyFile.read(ADAPTING, Toy.process());
    assertThat(PolicyFile.text(policy)).isEqualTo(Files.readString(ADAPTING));
    var estimator = new Estimator(policy.model());
    estimator.apply(0, new double[] {0.008});
    estimator.observe(0, Toy.CELLS, 1);
    estimator.observe(8, Toy.CELLS, 4.3);
    Estimate estimate = estimator.at(8);
    assertThat(policy.act(4, estimate)[0]).isCloseTo(0.021765, withinPercentage(0.1));
    assertThat(policy.law().act(4, estimate.state())[0]).isCloseTo(0.020516, withinPercentage(0.1));
  }

  @Test
  void formatThreeOpensWholeWithItsVerdictAndItsLearntRates() throws IOException {
    Path file = Toy.FILE.resolveSibling("policy-3-balance.json");
    Policy policy = PolicyFile.read(file, Toy.process());
    assertThat(PolicyFile.text(policy)).isEqualTo(Files.readString(file));
    assertThat(policy.verdict().orElseThrow().gain()).isEqualTo(16.05);
    var estimator = new Estimator(policy.model());
    estimator.apply(0, new double[] {0.008});
    estimator.observe(0, Toy.CELLS, 1);
    estimator.observe(8, Toy.CELLS, 4.3);
    assertThat(policy.act(4, estimator.at(8))[0]).isCloseTo(0.153346, withinPercentage(0.1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\"pieces\": | \"pieces\": 400, \"was\": | expected a number from 1 to 4",
        "\"adaptation\" | \"adaption\" | adaptation",
        "\"adaptation\": [[ | \"adaptation\": [[0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0, | expected from 1 to 24 numbers",
      })
  void aDamagedAdditionOfFormatTwoIsRefused(String was, String now, String message)
      throws IOException {
    String text = Files.readString(ADAPTING).replace(was, now);
    assertThatThrownBy(() -> PolicyFile.parse(text, "p.json"))
        .hasMessageStartingWith("p.json line")
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "step: 2,    | step: 1,    | trained for the times [8 steps to hour 16], not [16 steps to hour 16]",
        "unit: L/h | unit: kg/h | trained for the actions [feed in L/h], not [feed in kg/h]",
        "stress      | strain      | trained for the states",
      })
  void aPolicyThatDoesNotFitIsRefused(String was, String now, String message) {
    assertThatThrownBy(() -> PolicyFile.read(HYBRID, Toy.process(was, now)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void formatFourOpensWholeWithItsSamplesAndItsHarvest() throws IOException {
    Path file = Toy.FILE.resolveSibling("policy-4-dosed.json");
    Policy policy = PolicyFile.read(file);
    assertThat(PolicyFile.text(policy)).isEqualTo(Files.readString(file));
    assertThat(policy.law().harvest()).isEqualTo(6);
    assertThat(policy.model().sample(3)).isEqualTo(0.02);

    var estimator = new Estimator(policy.model());
    estimator.sample(0, 0.02);
    estimator.dose(0, 0, 0.03);
    estimator.observe(4, Toy.CELLS, 2.1);
    assertThat(policy.act(1, estimator.at(4))[0]).isCloseTo(0.013111, withinPercentage(0.1));
  }

  @ParameterizedTest
  @CsvSource({"co2, 3.49270", "base, 3.48925"})
  void formatFourOpensWholeWithItsMeasurements(String name, double cells) throws IOException {
    Path file = Toy.FILE.resolveSibling("policy-4-measured.json");
    Policy policy = PolicyFile.read(file);
    assertThat(PolicyFile.text(policy)).isEqualTo(Files.readString(file));

    Series log = MeasuredToy.batch(MeasuredToy.process(), 1.3).measurement(name);
    var estimator = new Estimator(policy.model());
    estimator.apply(0, new double[] {0.02});
    for (int k = 0; k < log.size(); k++) {
      estimator.measure(log.times()[k], name, log.values()[k]);
    }
    assertThat(estimator.at(6).state()[MeasuredToy.CELLS]).isCloseTo(cells, withinPercentage(0.1));
  }

  @Test
  void aChangedPriceKeepsThePolicyUsable() {
    assertThat(
            PolicyFile.read(HYBRID, Toy.process("20 * total", "25 * total"))
                .provenance()
                .processHash())
        .isEqualTo(Toy.process().hash());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\"format\": 1,   | \"format\": 5,       | format 5 is newer",
        "\"nominal\": [   | \"nominal\": [1,     | expected 1 numbers, but found 2",
        "\"gain\": [[     | \"gain\": [[null,    | found nothing",
        "\"seed\": 1,     | \"seed\": 1          | not valid JSON",
      })
  void aDamagedFileIsRefusedAtItsLine(String was, String now, String message) throws IOException {
    String text = Files.readString(HYBRID).replace(was, now);
    assertThatThrownBy(() -> PolicyFile.parse(text, "p.json"))
        .hasMessageStartingWith("p.json line")
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @EnumSource
  @Tag("slow")
  @Tag("numerical")
  void theSameInputsGiveTheSameBytesOnAnyNumberOfThreads(Method method) {
    List<Batch> batches = Toy.batches(Toy.process(), 4, 0.05, 1);
    assertThat(train(method, batches, 1)).isEqualTo(train(method, batches, 3));
  }

  private static String train(Method method, List<Batch> batches, int threads) {
    var pool = new ForkJoinPool(threads);
    try {
      return pool.submit(
              () ->
                  PolicyFile.text(
                      Training.train(
                          Toy.withBalance(),
                          batches,
                          new Training.Options(method, 7, 0),
                          Progress.NONE)))
          .join();
    } finally {
      pool.shutdown();
    }
  }
}
