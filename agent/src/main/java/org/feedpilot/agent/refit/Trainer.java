package org.feedpilot.agent.refit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.comparison.PolicyComparison;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.policy.Provenance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.simulation.FeedingRule;
import org.feedpilot.engine.training.Training;

/**
 * All of a refit's heavy work: reading the batches, training and comparing. It writes only in its
 * job's folder, and ends by writing a result there.
 */
final class Trainer {
  static final String ACTIVE = "active.json";
  static final String RESULT = "result.json";

  private Trainer() {}

  /**
   * The child process. Each line that it prints with {@link TrainerProcess#PROGRESS} names a phase.
   */
  public static void main(String[] args) {
    ChildJvm.bindToParent();
    var out = new PrintStream(System.out, true, UTF_8);
    var shown = new AtomicReference<String>();
    run(
        Path.of(args[0]),
        (phase, done, total) -> {
          if (!phase.equals(shown.getAndSet(phase))) {
            out.println(TrainerProcess.PROGRESS + phase);
          }
        });
  }

  static void run(Path folder, Progress progress) {
    Map<String, ?> result;
    try {
      result = train(folder, progress);
    } catch (InputException e) {
      result = Map.of("failed", String.valueOf(e.getMessage()));
    }
    Documents.write(folder.resolve(RESULT), Json.pretty(result));
  }

  private static Map<String, ?> train(Path folder, Progress progress) {
    TrainingJob job = TrainingJob.read(folder);
    Optional<Policy> active =
        Optional.of(folder.resolve(ACTIVE)).filter(Files::exists).map(PolicyFile::read);
    progress.report("reading the batches", 0, 1);
    TrainingSet set = TrainingSet.gather(job);
    if (set.batches().isEmpty()) {
      String notes = String.join(" ", set.notes());
      return Map.of("skipped", ("There is no batch to learn from. " + notes).strip());
    }
    List<String> notes = new ArrayList<>();
    if (active.isPresent()) {
      List<String> before = active.get().provenance().batches();
      boolean unrelated = set.batches().stream().map(Batch::id).noneMatch(before::contains);
      if (job.past().isEmpty() && !before.isEmpty() && unrelated) {
        notes.add(
            "None of the active policy's batches is among these. List their files under refit.past.");
      }
      set = job.followChanges() ? set.sinceChange(active.get(), job.changes()) : set;
    }
    // Training takes the batches as they read back, which is what a rebuild will get.
    Documents.write(folder.resolve(PolicyVersionStore.BATCHES), StoreCodec.text(set.batches()));
    List<Batch> batches = StoreCodec.batches(folder.resolve(PolicyVersionStore.BATCHES));
    if (job.last().filter(file -> repeats(file, job, batches)).isPresent()) {
      return Map.of("skipped", "Nothing is new since the last refit.");
    }
    Policy policy = Training.train(job.process(), batches, job.training(), progress);
    String text = PolicyFile.text(policy);
    Documents.write(folder.resolve(PolicyVersionStore.POLICY), text);
    progress.report("comparing", 0, 1);
    PolicyComparison comparison =
        compare(job.process(), policy, Optional.of(policy), active, job.draws());
    // The parent gives it its number and name.
    return new PolicyVersion(
            0,
            "unnamed",
            StoreCodec.now(),
            PolicyVersion.Origin.REFIT,
            Optional.of(Documents.sha256(text)),
            job.training().method().toString(),
            policy.provenance().batches(),
            set.changes(),
            Stream.of(set.notes(), notes, policy.remarks()).flatMap(List::stream).toList(),
            policy.verdict(),
            Optional.of(new PromotionCheck("active", comparison, List.of())))
        .fields();
  }

  /** Simulates two policies, or one and the recipe, on the reference policy's posterior. */
  static PolicyComparison compare(
      Bioprocess process,
      Policy reference,
      Optional<Policy> challenger,
      Optional<Policy> incumbent,
      int draws) {
    Function<Optional<Policy>, Supplier<FeedingRule>> feeding =
        policy ->
            () -> policy.map(FeedingRule::of).orElseGet(() -> FeedingRule.fixed(process.recipe()));
    return PolicyComparison.of(
        process,
        reference.model(),
        feeding.apply(challenger),
        feeding.apply(incumbent),
        draws,
        reference.provenance().seed());
  }

  private static boolean repeats(Path last, TrainingJob job, List<Batch> batches) {
    try {
      Provenance provenance = PolicyFile.read(last).provenance();
      return provenance.dataHash().equals(Training.hash(batches))
          && provenance.processHash().equals(job.process().hash())
          && Training.Options.of(provenance).equals(job.training());
    } catch (InputException e) {
      return false;
    }
  }
}
