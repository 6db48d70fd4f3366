package org.feedpilot.agent.runtime;

import static org.feedpilot.agent.runtime.FaultKind.LOST_LINK;
import static org.feedpilot.agent.runtime.FaultKind.PLANT_RESTART;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;

/** One batch in a plant that may misbehave in any signal that it sends or takes. */
final class FaultyPlant {
  final ReactorSetup setup;
  final FaultSchedule faults;
  final TrueCulture culture;
  final PlantSensors sensors;
  final PlantPumps pumps;
  final BatchReporter reporter;

  /** The batch hours from one frame to the next. */
  final double frameHours;

  BatchState state = BatchState.RUNNING;
  BatchStatus shown;

  FaultyPlant(
      String id,
      ReactorSetup setup,
      PlantPumps.Design design,
      FaultSchedule faults,
      SplittableRandom random) {
    this.setup = setup;
    this.faults = faults;
    this.culture = new TrueCulture(setup, random);
    this.sensors = new PlantSensors(setup, faults, random);
    this.pumps = new PlantPumps(setup, design, faults, random);
    this.reporter = new BatchReporter(id, setup.process().grid().end(), faults);
    this.frameHours = setup.process().grid().duration(0) / SeededRun.FRAMES_A_STEP;
    this.shown = new BatchStatus(id, state, 0);
  }

  List<Signal> frame(BatchState now) {
    state = now;
    List<Signal> frame = new ArrayList<>();
    sensors.report(culture, frame);
    pumps.report(frame);
    shown = reporter.report(culture.hours, state);
    frame.add(shown);
    return frame;
  }

  void advance(double maxVolume) {
    pumps.run(culture, maxVolume);
    culture.advance(culture.hours + frameHours, pumps.flows, faults);
  }

  boolean linkUp() {
    return !faults.has(LOST_LINK) && !faults.has(PLANT_RESTART);
  }

  @Override
  public String toString() {
    return "%.2f h, shown %s %s %.2f, volume %.3f read %.3f, substrate %.1f read %.1f, fed %s, %s sets %s, flows %s read %s"
        .formatted(
            culture.hours,
            shown.batch(),
            shown.state(),
            shown.hours(),
            culture.volume(),
            sensors.readings[setup.vessel().volume()],
            culture.state[setup.substrate()],
            sensors.readings[setup.substrate()],
            text(culture.fed),
            pumps.followAgent ? "agent" : "plant",
            text(pumps.setpoints),
            text(pumps.flows),
            text(pumps.readBacks));
  }

  static String text(double[] values) {
    return Arrays.stream(values).mapToObj("%.3g"::formatted).toList().toString();
  }
}
