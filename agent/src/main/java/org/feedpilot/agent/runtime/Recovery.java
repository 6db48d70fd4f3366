package org.feedpilot.agent.runtime;

import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Carryover;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.Effect.Outcome;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.entry.ClockAnchor;
import org.feedpilot.agent.journal.entry.Recorder;
import org.feedpilot.agent.journal.entry.Replay;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.engine.process.Bioprocess;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a reactor starts from: the journal's unfinished batch replayed, or else nothing.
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
    Optional<Carryover> carryover =
        latest
            .filter(batch -> batch.outcome().orElse(Outcome.INTERRUPTED) == Outcome.INTERRUPTED)
            .flatMap(batch -> carryover(batch, config.process(), history));
    carryover.ifPresent(controller::carryOver);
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

  /** The totals of the batch's last decision, for the actions that the process still has. */
  private static Optional<Carryover> carryover(
      BatchRecord batch, Bioprocess process, JournalReader history) {
    Trend outline;
    try {
      outline = history.decisionTrend(batch);
    } catch (RuntimeException e) {
      LOG.warn("{}: the batch's totals are lost: {}", batch.reactor(), e.getMessage());
      return Optional.empty();
    }
    if (outline.points().isEmpty()) {
      return Optional.empty();
    }
    var last = outline.points().get(outline.points().size() - 1);
    double[] totals = new double[process.actions().size()];
    double[] flows = new double[totals.length];
    for (int a = 0; a < totals.length; a++) {
      int old = outline.process().actionIndex(process.actions().get(a).name());
      if (old >= 0) {
        double most = last.fedAtMost()[old];
        totals[a] = Double.isNaN(most) ? last.fed()[old] : most;
        flows[a] = Double.isNaN(last.sent()[old]) ? 0 : last.sent()[old];
      }
    }
    return Optional.of(new Carryover(batch.batch(), last.hours(), totals, flows));
  }

  private static Optional<Replay> replay(
      BatchRecord batch, ReactorConfig config, JournalReader history) {
    if (!batch.process().equals(config.process().hash())) {
      LOG.warn("{}: the process file has changed, so the batch is joined afresh", config.name());
      return Optional.empty();
    }
    try {
      Replay replay = history.replay(batch);
      if (replay.hasOlderRules() && !replay.differences().isEmpty()) {
        LOG.warn(
            "{}: an earlier release fed it otherwise, so the batch is joined afresh",
            config.name());
        return Optional.empty();
      }
      return Optional.of(replay);
    } catch (RuntimeException e) {
      LOG.warn("{}: the batch is joined afresh: {}", config.name(), e.getMessage());
      return Optional.empty();
    }
  }
}
