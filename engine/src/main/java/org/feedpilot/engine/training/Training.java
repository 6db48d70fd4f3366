package org.feedpilot.engine.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.calibration.HybridPosterior;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.massbalance.BalanceCheck;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.network.GriddedBatches;
import org.feedpilot.engine.network.NetworkPosterior;
import org.feedpilot.engine.network.Published;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.policy.Provenance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.published.PublishedMethod;

/** Trains a policy. The same inputs give the same policy, on any number of cores. */
public final class Training {
  private static final String POINT_ESTIMATE = "+point-estimate";
  private static final String TAYLOR_PRIOR = "+taylor-prior";

  /**
   * How to train.
   *
   * @param caution the weight of the worst tenth of batches beside the mean, from 0 to 1
   * @param published the variant, if the method is the published one
   */
  public record Options(Method method, long seed, double caution, Published.Options published) {
    public Options {
      if (!(caution >= 0 && caution <= 1)) {
        throw new InputException("The caution is " + caution + ". Give one from 0 to 1.");
      }
    }

    public Options(Method method, long seed, double caution) {
      this(method, seed, caution, Published.Options.DEFAULT);
    }

    /** The options that made a policy. */
    public static Options of(Provenance provenance) {
      String name = provenance.method();
      Method method = Method.named(name.replace(POINT_ESTIMATE, "").replace(TAYLOR_PRIOR, ""));
      var published =
          new Published.Options(name.contains(POINT_ESTIMATE), name.contains(TAYLOR_PRIOR));
      return new Options(method, provenance.seed(), provenance.caution(), published);
    }

    private String name() {
      return method
          + (published.pointEstimate() ? POINT_ESTIMATE : "")
          + (published.taylorPrior() ? TAYLOR_PRIOR : "");
    }
  }

  private Training() {}

  /** The policy, exactly as its file will read back. */
  public static Policy train(
      Bioprocess process, List<Batch> batches, Options options, Progress progress) {
    List<String> warnings = new ArrayList<>(check(process, batches, options.method()));
    if (!options.method().isHybrid() && !process.measurements().isEmpty()) {
      warnings.add(
          "The %s method does not use measurements. They need kinetics or a balance."
              .formatted(options.method()));
    }
    Learned learned = learn(process, batches, options, progress).after(warnings);
    requireFinite(learned.law());
    var provenance =
        new Provenance(
            options.name(),
            options.seed(),
            options.caution(),
            process.hash(),
            hash(batches),
            batches.stream().map(Batch::id).toList());
    Policy policy =
        new Acceptance(provenance, learned, batches).policy(options.method().learnsRates(process));
    return PolicyFile.parse(PolicyFile.text(policy), "the new policy");
  }

  /** The model alone, for forecasts. */
  public static Model model(Bioprocess process, List<Batch> batches, Options options) {
    check(process, batches, options.method());
    return switch (options.method()) {
      case HYBRID, BALANCE ->
          HybridPosterior.calibrate(options.method().view(process), batches, Progress.NONE).model();
      case DBN ->
          NetworkPosterior.sample(
                  new GriddedBatches(process, batches), options.seed(), Progress.NONE)
              .model();
      case PUBLISHED -> learn(process, batches, options, Progress.NONE).model();
    };
  }

  /**
   * Notes on a balance that the method would learn rates from, if the batches put it in doubt.
   *
   * @throws InputException if they contradict it
   */
  public static List<String> check(Bioprocess process, List<Batch> batches, Method method) {
    for (int j = 0; j < process.actions().size(); j++) {

      if (process.actions().get(j).dose()
          && !process.balance().orElseThrow().isFeed(j)
          && !process.fills(j)) {
        throw new InputException(
            "The dose %s has no place in the balance: it holds nothing and fills no vessel. Say under balance.feeds what it holds."
                .formatted(process.actions().get(j).name()));
      }
    }
    return method.learnsRates(process) ? BalanceCheck.run(process, batches) : List.of();
  }

  private static Learned learn(
      Bioprocess process, List<Batch> batches, Options options, Progress progress) {
    return switch (options.method()) {
      case HYBRID, BALANCE ->
          HybridMethod.learn(
              options.method().view(process), batches, options.seed(), options.caution(), progress);
      case DBN ->
          NetworkMethod.learn(process, batches, options.seed(), options.caution(), progress);
      case PUBLISHED ->
          PublishedMethod.learn(process, batches, options.seed(), options.published(), progress);
    };
  }

  /** The SHA-256 of the batches as they were understood, whatever form their files had. */
  public static String hash(List<Batch> batches) {
    return Documents.sha256(
        Json.line(
            batches.stream().map(batch -> Documents.sha256(Json.line(contents(batch)))).toList()));
  }

  /** Only the parts that a batch has, so that stored hashes stay right. */
  private static Map<String, Object> contents(Batch batch) {
    Map<String, Object> contents = new LinkedHashMap<>();
    contents.put("id", batch.id());
    contents.put("states", batch.states());
    contents.put("actions", batch.actions());
    if (!batch.samples().isEmpty()) {
      contents.put("samples", batch.samples());
    }
    if (!batch.conditions().isEmpty()) {
      contents.put("conditions", batch.conditions());
    }
    if (!batch.measurements().isEmpty()) {
      contents.put("measurements", batch.measurements());
    }
    return contents;
  }

  private static void requireFinite(Law law) {
    boolean finite =
        Stream.concat(
                Stream.of(law.nominal(), law.reference()),
                Stream.of(law.gain(), law.adaptation()).flatMap(Arrays::stream))
            .flatMap(Arrays::stream)
            .flatMapToDouble(Arrays::stream)
            .allMatch(Double::isFinite);
    if (!finite) {
      throw new InputException(
          "Training ran to impossible values, so there is no policy. Check the batches' units with 'feedpilot data', and the reward.");
    }
  }
}
