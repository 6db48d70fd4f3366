package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedpilot.agent.control.LogEntry.Kind;
import org.feedpilot.agent.control.LogEntry.Source;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a batch's {@link Assays} and {@link BatchLog}, and passes each change on to the estimator.
 */
final class BatchRecords {
  private final Bioprocess process;
  private final Advisor advisor;
  private final FeedTotals totals;
  private final @Nullable VesselVolume volume;
  private final List<Effect> changes = new ArrayList<>();
  private Assays assays = Assays.NONE;
  private BatchLog log;
  private Assays.@Nullable Result impossible;

  BatchRecords(
      Bioprocess process, Advisor advisor, FeedTotals totals, @Nullable VesselVolume volume) {
    this.process = process;
    this.advisor = advisor;
    this.totals = totals;
    this.volume = volume;
    this.log = new BatchLog(process, List.of());
  }

  Assays assays() {
    return assays;
  }

  BatchLog log() {
    return log;
  }

  /** Takes a lab result. A {@code verified} volume outranks the gauge and the balance. */
  void assay(Assays.Result result, boolean verified) {
    retract(result.state(), result.hours());
    assays = assays.with(result);
    advisor.assay(result);
    if (verified && volume != null && result.state() == volume.state) {
      volume.overrule(result, totals, log);
    }
  }

  /** Takes back the lab result of a sample, if there is one. */
  void retract(int s, double sampled) {
    Assays.Result result = assays.find(s, sampled).orElse(null);
    if (result != null) {
      assays = assays.without(s, result.hours());
      advisor.retract(result, assays);
      if (volume != null) {
        volume.retract(result);
      }
    }
  }

  /** Presumes the vessel's usual sample for an assay, unless one is logged at about that time. */
  void presumeSample(int state, double hours) {
    double slack = SampleAge.slack(hours, process.grid());
    if (process.isAssayed(state) && log.samples().nextTime(hours - slack) > hours + slack) {
      enter(LogEntry.sample(hours, process.vessel().orElseThrow().sample(), Source.PRESUMED));
    }
  }

  /** Notes a result from a link that no sample could hold. */
  void reject(Assays.Result result) {
    impossible = result;
  }

  Optional<Assays.Result> rejectedSince(double hours) {
    return Optional.ofNullable(impossible).filter(it -> it.hours() > hours);
  }

  /** Enters something, in place of any entry of the same thing and time. */
  void enter(LogEntry entry) {
    update(entry);
    changes.add(new Effect.Logged(entry, false));
  }

  /** The same for an entry that is still growing, which the journal need not have yet. */
  void update(LogEntry entry) {
    Optional<LogEntry> old = log.find(entry.kind(), entry.name(), entry.hours());
    log = log.with(entry);
    old.ifPresent(it -> advisor.jump(it.withValue(0)));
    pass(entry);
  }

  void remove(Kind kind, String name, double hours) {
    log.find(kind, name, hours)
        .ifPresent(
            entry -> {
              log = log.without(entry);
              pass(entry.withValue(0));
              changes.add(new Effect.Logged(entry, true));
            });
  }

  /** Takes a whole record at once, before the batch's first frame. */
  void load(List<LogEntry> entries) {
    log = new BatchLog(process, entries);
    entries.forEach(advisor::jump);
  }

  private void pass(LogEntry entry) {
    advisor.jump(entry);
    if (entry.kind() == Kind.RATE || entry.kind() == Kind.SHOT) {
      reapply();
    }
  }

  /** Takes an operator's total of a pumped feed, which includes its shots. */
  void correctTotal(int action, double total, double hours) {
    totals.correct(action, Math.max(0, total - log.givenBy(action, hours)));
    reapply();
  }

  private void reapply() {
    advisor.reapply(
        IntStream.range(0, process.actions().size())
            .mapToObj(a -> StepFunctions.sum(StepFunctions.slopes(totals.history(a)), log.rates(a)))
            .toList(),
        totals.hours());
  }

  /** What the pumps deliver at this hour, and what flows besides. */
  double[] flows(double[] pumped, double hours) {
    double[] flows = pumped.clone();
    Arrays.setAll(flows, a -> pumped[a] + StepFunctions.at(log.rates(a), hours));
    return flows;
  }

  /** The pumps' totals, with all that the log has up to this hour. */
  double[] plusLogged(double[] pumped, double hours) {
    double[] all = pumped.clone();
    Arrays.setAll(all, a -> pumped[a] + log.givenBy(a, hours));
    return all;
  }

  /** Takes the log's changes since the last call. */
  List<Effect> takeChanges() {
    List<Effect> taken = List.copyOf(changes);
    changes.clear();
    return taken;
  }
}
