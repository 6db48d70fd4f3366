package org.feedpilot.agent.runtime;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Carryover;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.Effect.Outcome;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.entry.ClockAnchor;
import org.feedpilot.agent.journal.entry.Recorder;
import org.feedpilot.agent.journal.entry.Replay;
import org.feedpilot.engine.process.Bioprocess;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a reactor starts from: the journal's latest batch replayed, or else what can be carried over
 * of it.
 *
 * @param millis where the controller's clock stands
 * @param restart the first event, if the last agent left a batch unfinished
 * @param latest the journal's latest batch, as the last agent left it
 * @param hours how far that had come
 */
record Recovery(
    Controller controller,
    Recorder recorder,
    long millis,
    Optional<Event> restart,
    Optional<BatchRecord> latest,
    double hours,
    Optional<ClockAnchor> clock) {
  private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);

  static Recovery of(ReactorConfig config, JournalReader history, Journal journal) {
    var recorder = new Recorder(config.name(), config.process());
    boolean linked = config.isLinked();
    ControllerSettings settings = config.settings().forPlant(linked, config.plant().hasWatchdog());
    Optional<ClockAnchor> clock = history.clock(config.name());
    Optional<BatchRecord> latest = history.latest(config.name());
    Optional<BatchRecord> open = latest.filter(batch -> batch.outcome().isEmpty());
    Optional<Replay> replay = open.flatMap(batch -> replay(batch, config, history));
    if (replay.isPresent()) {
      recorder.resume(open.orElseThrow().batch());
      boolean resume = config.resume() && linked && journal.loss().isEmpty();
      Optional<Event> restart = Optional.of(new Event.Restart(settings, resume));
      Controller controller = replay.get().controller();
      double hours = controller.status().batch().orElseThrow().hours();
      return new Recovery(
          controller, recorder, replay.get().millis(), restart, latest, hours, clock);
    }
    open.ifPresent(batch -> journal.add(List.of(Recorder.interruption(batch))));
    var controller = new Controller(config.process(), settings, config.mode());
    Optional<Carryover> carryover = Optional.empty();
    BatchRecord last = latest.orElse(null);
    if (last != null && last.outcome().orElse(Outcome.INTERRUPTED) == Outcome.INTERRUPTED) {
      carryover = carryover(last, config.process(), history);
      carryover.ifPresent(controller::carryOver);
    } else if (last != null) {
      ended(last, config.process(), history).ifPresent(controller::takeEndedBatch);
      recorder.resumeEnded(last.batch());
    }
    double hours =
        carryover
            .map(Carryover::hours)
            .or(() -> latest.map(BatchRecord::hours))
            .filter(Double::isFinite)
            .orElse(0.0);
    // Without a replay, the operator's mode is unknown: nothing resumes.
    Optional<Event> restart =
        open.isPresent() || journal.loss().isPresent()
            ? Optional.of(new Event.Restart(settings, false))
            : Optional.empty();
    return new Recovery(controller, recorder, 0, restart, latest, hours, clock);
  }

  /** Only the inputs have the assays that came over a link, but they may be what is damaged. */
  private static Optional<Carryover> carryover(
      BatchRecord batch, Bioprocess process, JournalReader history) {
    return attempt(batch, "the batch's inputs cannot be read", history::trend)
        .or(() -> attempt(batch, "the batch's totals are lost", history::decisionTrend))
        .flatMap(trend -> new InterruptedBatch(trend, process).carryover());
  }

  /** A batch that has ended still takes its harvest's assays, unless the variables have changed. */
  private static Optional<Controller> ended(
      BatchRecord batch, Bioprocess process, JournalReader history) {
    return attempt(batch, "the last batch can take no more entries", history::replay)
        .filter(
            replay ->
                replay.hasFinished()
                    && NamedVectors.areAlike(replay.process(), process)
                    && replay.process().sensorNames().equals(process.sensorNames()))
        .map(Replay::controller);
  }

  private static Optional<Replay> replay(
      BatchRecord batch, ReactorConfig config, JournalReader history) {
    if (!batch.process().equals(config.process().hash())) {
      LOG.warn("{}: the process file has changed, so the batch is joined afresh", config.name());
      return Optional.empty();
    }
    Optional<Replay> replay = attempt(batch, "the batch is joined afresh", history::replay);
    if (replay.filter(it -> it.hasOlderRules() && !it.differences().isEmpty()).isPresent()) {
      LOG.warn(
          "{}: an earlier release fed it otherwise, so the batch is joined afresh", config.name());
      return Optional.empty();
    }
    return replay;
  }

  private static <T> Optional<T> attempt(
      BatchRecord batch, String consequence, Function<BatchRecord, T> read) {
    try {
      return Optional.of(read.apply(batch));
    } catch (RuntimeException e) {
      LOG.warn("{}: {}: {}", batch.reactor(), consequence, e.getMessage());
      return Optional.empty();
    }
  }
}
