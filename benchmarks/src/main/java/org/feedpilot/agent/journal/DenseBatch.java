package org.feedpilot.agent.journal;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.Recorder;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.Variation;

/**
 * One simulated batch through the real controller and recorder. Each second has a frame of noisy
 * doubles, and an entry of its own, as it has in real time.
 */
final class DenseBatch {
  private static final double SENSOR_NOISE = 0.04;
  private static final double READ_BACK_NOISE = 0.01;
  private static final int SECONDS_A_CULTURE_STEP = 60;

  private final ReactorConfig config;
  private final Bioprocess process;
  private final Controller controller;
  private final Recorder recorder;
  private final Culture culture;
  private final SplittableRandom noise = new SplittableRandom(1000);
  private final List<Entry> entries = new ArrayList<>();
  private double[] setpoints;

  private DenseBatch(ReactorConfig config) {
    this.config = config;
    this.process = config.process();
    this.controller = new Controller(process, config.settings(), config.mode());
    this.recorder = new Recorder(config.name(), process);
    this.culture = new Culture(process, new Variation(1, 0, 0, SENSOR_NOISE), 1000);
    this.setpoints = process.idle();
  }

  static List<Entry> record(ReactorConfig config) {
    var batch = new DenseBatch(config);
    long end = Math.round(config.process().grid().end() * 3600);
    for (long second = 0; second <= end; second++) {
      batch.step(second, second < end ? BatchState.RUNNING : BatchState.COMPLETE);
    }
    return batch.entries;
  }

  private void step(long second, BatchState state) {
    long millis = second * 1000;
    for (Event event : controller.eventsFor(frame(second, state), config::policy)) {
      List<Effect> effects = controller.handle(millis, event);
      entries.addAll(recorder.record(millis, event, effects));
      for (Effect effect : effects) {
        if (effect instanceof Effect.Decided decided) {
          setpoints = decided.decision().guarded().values();
        }
      }
    }
    entries.addAll(recorder.flush());
  }

  private List<Signal> frame(long second, BatchState state) {
    double hours = second / 3600.0;
    if (second % SECONDS_A_CULTURE_STEP == 0) {
      culture.advance(hours, setpoints);
    }
    double[] truth = culture.truth();
    List<Signal> frame = new ArrayList<>();
    for (int s = 0; s < truth.length; s++) {
      if (process.measures(process.grid().pointFrom(hours), s)) {
        double reading = truth[s] * noise.nextGaussian(1, SENSOR_NOISE);
        frame.add(Signal.Reading.of(process.states().get(s).name(), reading));
      }
    }
    for (int a = 0; a < setpoints.length; a++) {
      double flow = setpoints[a] * noise.nextGaussian(1, READ_BACK_NOISE);
      frame.add(new Signal.ReadBack(process.actions().get(a).name(), flow));
    }
    frame.add(new Signal.PlantHeartbeat(second));
    frame.add(new Signal.BatchStatus("2026-01-05-A", state, hours));
    return frame;
  }
}
