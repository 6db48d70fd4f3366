package org.feedpilot.agent.runtime;

import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.journal.BatchRecord;
import org.feedpilot.agent.journal.History;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.agent.journal.Recorder;
import org.feedpilot.agent.journal.Replay;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a reactor starts from: the journal's unfinished batch replayed, or else nothing.
 *
 * @param millis where the controller's clock stands
 * @param restart the first event, if the last agent left a batch unfinished
 */
record Recovery(Controller controller, Recorder recorder, long millis, Optional<Event> restart) {
  private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);

  static Recovery of(ReactorConfig config, History history, Journal journal) {
    var recorder = new Recorder(config.name(), config.process());
    Optional<BatchRecord> open =
        history.latest(config.name()).filter(batch -> batch.outcome().isEmpty());
    Optional<Replay> replay = open.flatMap(batch -> replay(batch, config, history));
    if (replay.isPresent()) {
      recorder.resume(open.orElseThrow().batch());
      boolean resume = config.resume() && journal.loss().isEmpty();
      Optional<Event> restart = Optional.of(new Event.Restart(config.settings(), resume));
      return new Recovery(replay.get().controller(), recorder, replay.get().millis(), restart);
    }
    open.ifPresent(batch -> journal.add(List.of(Recorder.interruption(batch))));
    var controller = new Controller(config.process(), config.settings(), config.mode());
    // Without a replay, the operator's mode and the batch's totals are unknown: nothing resumes.
    Optional<Event> restart =
        open.isPresent() || journal.loss().isPresent()
            ? Optional.of(new Event.Restart(config.settings(), false))
            : Optional.empty();
    return new Recovery(controller, recorder, 0, restart);
  }

  private static Optional<Replay> replay(BatchRecord batch, ReactorConfig config, History history) {
    if (!batch.process().equals(config.process().hash())) {
      LOG.warn("{}: the process file has changed, so the batch is joined afresh", config.name());
      return Optional.empty();
    }
    try {
      return Optional.of(history.replay(batch));
    } catch (RuntimeException e) {
      LOG.warn("{}: the batch is joined afresh: {}", config.name(), e.getMessage());
      return Optional.empty();
    }
  }
}
