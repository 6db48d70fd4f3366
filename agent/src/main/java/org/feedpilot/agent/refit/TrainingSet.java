package org.feedpilot.agent.refit;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedpilot.agent.control.Effect.Outcome;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Measurement;
import org.feedpilot.engine.series.Series;

/**
 * The batches that a refit learns from, oldest first.
 *
 * @param changes the ids of the batches at which the plant was found to have changed
 * @param notes what was left out, and why
 */
record TrainingSet(List<Batch> batches, List<String> changes, List<String> notes) {
  /** A batch is left out if the agent missed more than this share of it: its feed is a guess. */
  private static final double MAX_UNSEEN_SHARE = 0.05;

  /** The past files' batches, and then the latest of the journal's that are fit to learn from. */
  static TrainingSet gather(TrainingJob job) {
    List<String> notes = new ArrayList<>();
    List<Batch> batches = new ArrayList<>(BatchFiles.read(job.process(), job.past(), notes::add));
    Set<String> ids = new HashSet<>(batches.stream().map(Batch::id).toList());
    var history = new JournalReader(job.store());
    List<BatchRecord> records = history.exists() ? history.batches(job.reactor()) : List.of();
    List<String> names = new ArrayList<>();
    for (BatchRecord r : records) {
      names.add(!r.batch().isBlank() && ids.add(r.batch()) ? r.batch() : r.batch() + "." + r.id());
    }
    int past = batches.size();
    for (int i = records.size() - 1; i >= 0 && batches.size() - past < job.maxBatches(); i--) {
      BatchRecord record = records.get(i);
      if (record.outcome().isEmpty()) {
        continue;
      }
      Optional<String> unusable = unusable(record, job.process());
      if (unusable.isEmpty()) {
        Trend trend = history.trend(record);
        Batch batch = trend.forTraining();
        unusable = unusable(batch, trend.process(), job.process());
        if (unusable.isEmpty()) {
          batches.add(
              past,
              batch
                  .withId(names.get(i))
                  .withMeasurements(stillAlike(batch, trend.process(), job.process())));
        }
      }
      String name = Documents.printable(names.get(i));
      unusable.ifPresent(why -> notes.add("Batch " + name + " is left out: " + why + "."));
    }
    if (batches.size() > job.maxBatches()) {
      notes.add("Only the latest " + job.maxBatches() + " batches count (max_batches).");
      batches.subList(0, batches.size() - job.maxBatches()).clear();
    }
    return new TrainingSet(batches, List.of(), notes);
  }

  private static Optional<String> unusable(BatchRecord record, Bioprocess process) {
    Outcome outcome = record.outcome().orElseThrow();
    if (record.excluded().isPresent()) {
      return record.excluded().map(why -> "it is excluded, " + Documents.quote(why));
    } else if (outcome != Outcome.COMPLETE) {
      return Optional.of("it was " + outcome.label());
    } else if (record.unseenHours() > MAX_UNSEEN_SHARE * process.grid().end()) {
      return Optional.of("the agent missed " + Numbers.text(record.unseenHours(), 3) + " h of it");
    }
    return Optional.empty();
  }

  private static Optional<String> unusable(Batch batch, Bioprocess then, Bioprocess now) {
    if (!NamedVectors.areAlike(then, now)) {
      return Optional.of("its process had other variables");
    } else if (IntStream.range(0, batch.actions().size())
        .anyMatch(a -> batch.actions().get(a).isEmpty() && !batch.doses().contains(a))) {
      return Optional.of("its feed is not known");
    } else if (batch.states().stream().allMatch(samples -> samples.size() < 2)) {
      return Optional.of("nothing was measured twice");
    }
    return Optional.empty();
  }

  /** A batch is still of use after a measurement has come, gone or changed its unit. */
  private static Map<String, Series> stillAlike(Batch batch, Bioprocess then, Bioprocess now) {
    return then.measurements().stream()
        .filter(old -> now.measurements().stream().anyMatch(old::isLike))
        .map(Measurement::name)
        .collect(Collectors.toMap(name -> name, batch::measurement));
  }

  /**
   * The batches since the plant last changed: at a change that the active version knew of, or at
   * one that its model detects now. A change at a batch that has since been excluded counts no
   * more.
   */
  TrainingSet sinceChange(Policy active, List<String> known) {
    List<String> ids = batches.stream().map(Batch::id).toList();
    List<String> found = new ArrayList<>(known.stream().filter(ids::contains).toList());
    int from = found.isEmpty() ? 0 : ids.indexOf(found.get(found.size() - 1));
    Optional<PlantChange> change = PlantChange.find(active, batches.subList(from, ids.size()));
    List<String> remarks = new ArrayList<>();
    if (change.isPresent()) {
      found.add(change.get().batch());
      from = ids.indexOf(change.get().batch());
      remarks.add(change.get().text());
    }
    if (from > 0) {
      remarks.add(
          "The plant changed at batch %s, so the %s before it are left out."
              .formatted(Documents.printable(ids.get(from)), Integer.toString(from)));
    }
    remarks.addAll(notes);
    return new TrainingSet(batches.subList(from, ids.size()), found, remarks);
  }
}
