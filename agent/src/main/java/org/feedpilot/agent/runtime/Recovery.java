package org.feedpilot.agent.runtime;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Carryover;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.Effect.Outcome;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.agent.fleet.JournalMirror;
import org.feedpilot.agent.journal.FleetQueries;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.JournalWriter;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.entry.ClockAnchor;
import org.feedpilot.agent.journal.entry.Entry;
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
 * @param totalsLost whether a fleet does not know what a running batch has been fed
 */
record Recovery(
    Controller controller,
    Recorder recorder,
    long millis,
    Optional<Event> restart,
    Optional<BatchRecord> latest,
    double hours,
    Optional<ClockAnchor> clock,
    boolean totalsLost) {
  private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);

  /** For an agent that starts again on its own store. */
  static Recovery of(ReactorConfig config, JournalReader history, Journal journal) {
    Optional<BatchRecord> latest = history.latest(config.name());
    Optional<Replay> replay = replay(latest, config, history::replay);
    return of(
        config,
        history,
        history::replay,
        journal,
        latest,
        replay,
        config.mode(),
        journal.loss().isPresent());
  }

  /**
   * For a fleet's member that takes a reactor over. It is the same, except that the mode is kept
   * between batches too, and that only a replay which comes out as it was recorded is believed.
   *
   * @param incomplete whether the journal has missed some of the reactor's entries
   */
  static Recovery ofTakeover(
      ReactorConfig config,
      JournalReader history,
      StandbyReplay standby,
      JournalWriter journal,
      boolean incomplete) {
    if (incomplete) {
      return fromNothing(config, journal);
    }
    var queries = new FleetQueries(history);
    long lostAt = queries.lastNote(config.name(), JournalMirror.STATE_LOST);
    Optional<BatchRecord> latest =
        history.latest(config.name()).filter(batch -> batch.id() > lostAt);
    Optional<Replay> replay =
        replay(latest, config, standby::take).filter(it -> it.differences().isEmpty());
    if (replay.isEmpty()
        && latest
            .filter(
                it -> it.outcome().isEmpty() && carryover(it, config.process(), history).isEmpty())
            .isPresent()) {
      return fromNothing(config, journal);
    }
    Mode mode = queries.mode(config.name()).orElse(config.mode());
    Recovery start =
        of(config, history, standby::take, journal, latest, replay, mode, /* lost= */ false);
    // Between batches a restart takes the file's mode. Any other falls under the resume rule.
    Optional<Event> between =
        mode == config.mode()
            ? Optional.empty()
            : Optional.of(new Event.Restart(settings(config), config.resume()));
    return new Recovery(
        start.controller,
        start.recorder,
        start.millis,
        start.restart.or(() -> between),
        latest,
        start.hours,
        start.clock,
        lostAt > queries.lastNote(config.name(), UnknownTotals.KNOWN));
  }

  private static Recovery fromNothing(ReactorConfig config, JournalWriter journal) {
    String text =
        "The reactor's record is incomplete, so it starts in advisory mode, with no totals.";
    journal.add(
        List.of(
            Recorder.note(
                config.name(),
                "the agent",
                "A takeover.",
                Map.of("act", JournalMirror.STATE_LOST, "text", text)),
            Entry.of(config.name(), "", Entry.MODE, Map.of("mode", Mode.ADVISORY.label()))));
    return new Recovery(
        new Controller(config.process(), settings(config), Mode.ADVISORY),
        new Recorder(config.name(), config.process()),
        0,
        Optional.empty(),
        Optional.empty(),
        0,
        Optional.empty(),
        /* totalsLost= */ true);
  }

  /** Whether a batch was under way, and is joined afresh for want of a replay. */
  boolean joinsAfresh() {
    return latest.filter(batch -> batch.outcome().isEmpty()).isPresent()
        && controller.status().batch().isEmpty();
  }

  private static ControllerSettings settings(ReactorConfig config) {
    return config.settings().forPlant(config.isLinked(), config.plant().hasWatchdog());
  }

  private static Recovery of(
      ReactorConfig config,
      JournalReader history,
      Function<BatchRecord, Replay> replayer,
      JournalWriter journal,
      Optional<BatchRecord> latest,
      Optional<Replay> replay,
      Mode mode,
      boolean lost) {
    var recorder = new Recorder(config.name(), config.process());
    ControllerSettings settings = settings(config);
    Optional<ClockAnchor> clock = history.clock(config.name());
    Optional<BatchRecord> open = latest.filter(batch -> batch.outcome().isEmpty());
    if (replay.isPresent()) {
      recorder.resume(open.orElseThrow().batch());
      boolean resume = config.resume() && config.isLinked() && !lost;
      Optional<Event> restart = Optional.of(new Event.Restart(settings, resume));
      Controller controller = replay.get().controller();
      double hours = controller.status().batch().orElseThrow().hours();
      return new Recovery(
          controller,
          recorder,
          replay.get().millis(),
          restart,
          latest,
          hours,
          clock,
          /* totalsLost= */ false);
    }
    open.ifPresent(batch -> journal.add(List.of(Recorder.interruption(batch))));
    var controller = new Controller(config.process(), settings, mode);
    Optional<Carryover> carryover = Optional.empty();
    BatchRecord last = latest.orElse(null);
    if (last != null && last.outcome().orElse(Outcome.INTERRUPTED) == Outcome.INTERRUPTED) {
      carryover = carryover(last, config.process(), history);
      carryover.ifPresent(controller::carryOver);
    } else if (last != null) {
      ended(last, config.process(), replayer).ifPresent(controller::takeEndedBatch);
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
        open.isPresent() || lost
            ? Optional.of(new Event.Restart(settings, false))
            : Optional.empty();
    return new Recovery(
        controller, recorder, 0, restart, latest, hours, clock, /* totalsLost= */ false);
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
      BatchRecord batch, Bioprocess process, Function<BatchRecord, Replay> replayer) {
    return attempt(batch, "the last batch can take no more entries", replayer)
        .filter(
            replay ->
                replay.hasFinished()
                    && NamedVectors.areAlike(replay.process(), process)
                    && replay.process().sensorNames().equals(process.sensorNames()))
        .map(Replay::controller);
  }

  private static Optional<Replay> replay(
      Optional<BatchRecord> latest, ReactorConfig config, Function<BatchRecord, Replay> replayer) {
    BatchRecord batch = latest.filter(it -> it.outcome().isEmpty()).orElse(null);
    if (batch == null) {
      return Optional.empty();
    } else if (!batch.process().equals(config.process().hash())) {
      LOG.warn("{}: the process file has changed, so the batch is joined afresh", config.name());
      return Optional.empty();
    }
    Optional<Replay> replay = attempt(batch, "the batch is joined afresh", replayer);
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
