package org.feedpilot.agent.control;

import static org.feedpilot.agent.alarm.Priority.HIGH;
import static org.feedpilot.agent.alarm.Priority.LOW;
import static org.feedpilot.agent.alarm.Priority.MEDIUM;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.agent.guard.Interlock;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Grid;
import org.jspecify.annotations.Nullable;

/**
 * Finds what is wrong now. One cause gives one condition: a silent plant hides its sensors, and a
 * lost sensor hides its tag and its interlock. No decision depends on what is found here.
 */
final class AlarmDetector {
  /** A law may be right to withhold a feed for so many steps, but then someone should look. */
  private static final double WITHHELD_STEPS = 2;

  private final List<AlarmCondition> found = new ArrayList<>();
  private final LinkMonitor contact;
  private final ControllerSettings settings;

  private final Mode chosen;

  AlarmDetector(LinkMonitor contact, ControllerSettings settings, Mode chosen) {
    this.chosen = chosen;
    this.contact = contact;
    this.settings = settings;
  }

  /** {@code run} is the batch under way, if there is one. */
  List<AlarmCondition> conditions(
      @Nullable ActiveBatch run, boolean silent, @Nullable GuardResult inForce) {
    if (run != null && run.state() != BatchState.IDLE && !silent) {
      batch(run, inForce);
    }
    if (silent && contact.frozen() && !contact.nonsense()) {
      add(AlarmKind.CLOCK, "", HIGH, "The batch is running, but its clock stands still.");
    }
    plant(silent ? HIGH : MEDIUM);
    if (silent && found.isEmpty()) {
      add(AlarmKind.LINK, "", HIGH, "The plant has stopped giving its batch time.");
    }
    return found;
  }

  private void plant(Priority priority) {
    contact.linksDown.forEach(
        (link, reason) -> add(AlarmKind.LINK, link, priority, link + ": " + reason));
    if (contact.nonsense()) {
      add(AlarmKind.CLOCK, "", priority, "The plant's batch time has jumped.");
    }
    contact.tags.forEach(
        (tag, reason) -> {
          if (contact.linksDown.isEmpty() && found.stream().noneMatch(c -> explains(c, tag))) {
            add(AlarmKind.TAG, tag, priority, tag + ": " + reason);
          }
        });
  }

  private static boolean explains(AlarmCondition condition, String tag) {
    return condition.kind() == AlarmKind.SENSOR
        && tag.toLowerCase(Locale.ROOT).endsWith(condition.subject().toLowerCase(Locale.ROOT));
  }

  private void batch(ActiveBatch run, @Nullable GuardResult inForce) {
    for (int s = 0; s < run.process.states().size(); s++) {
      sensor(run, s);
    }
    for (int a = 0; a < run.process.actions().size(); a++) {
      String name = run.process.actions().get(a).name();
      if (run.pumps.absurd(a)) {
        add(
            AlarmKind.PUMP,
            name,
            MEDIUM,
            "The " + name + " read-back is impossible: the setpoint stands in.");
      } else if (run.pumps.drifts(a, settings.pumpTolerance())) {
        add(AlarmKind.PUMP, name, MEDIUM, "The " + name + " delivered is not what was asked for.");
      }
    }
    if (inForce != null && inForce.changedBy(GuardRule.VOLUME)) {
      String gauge =
          " Its gauge shows less than was fed. If the gauge is right, enter a verified assay of the volume, or set guard.max_outflow.";
      add(
          AlarmKind.FULL,
          "",
          HIGH,
          "The feed is cut: the vessel is nearly full." + (run.gaugeIsLow() ? gauge : ""));
    } else if (inForce != null && inForce.changedBy(GuardRule.TOTAL)) {
      add(AlarmKind.FULL, "", HIGH, "The feed is cut: the batch has had its total.");
    }
    run.advisor
        .failure()
        .ifPresent(
            cause ->
                add(
                    AlarmKind.ESTIMATE,
                    "",
                    HIGH,
                    "The model gives no estimate for this batch. The cause: " + cause));
    run.impossibleAssay()
        .map(result -> run.process.states().get(result.state()).name())
        .ifPresent(
            name ->
                add(
                    AlarmKind.ASSAY,
                    name,
                    MEDIUM,
                    "An impossible " + name + " assay was ignored."));
    if (inForce != null
        && inForce.changedBy(GuardRule.INTERLOCK)
        && found.stream().noneMatch(it -> it.priority() == HIGH)) {
      add(
          AlarmKind.INTERLOCK,
          "",
          MEDIUM,
          "An interlock still holds: its reading is near the limit.");
    }
    double step = run.process.grid().duration(run.step());
    if (run.excursion.withheldFor(run.hours()) >= WITHHELD_STEPS * step) {
      String lead =
          "The policy keeps withholding a planned feed, outside the region that it knows: ";
      list(AlarmKind.REGION, HIGH, lead, run.appraisal().strayed());
    }
    time(run);
    if (chosen == Mode.AUTOMATIC) {
      list(
          AlarmKind.REGION,
          HIGH,
          "The fallback feeds the batch, which is far from its plan in ",
          run.excursion.states());
    }
    if (inForce != null
        && inForce.changedBy(GuardRule.LIMIT)
        && !run.appraisal().breached().isEmpty()) {
      list(
          AlarmKind.LIMIT,
          HIGH,
          "The feed is cut. Beyond its operating limit: ",
          run.appraisal().breached());
    } else if (inForce != null
        && inForce.changes().stream().anyMatch(c -> c.rule() == GuardRule.LIMIT && c.to() == 0)) {
      add(
          AlarmKind.LIMIT,
          "",
          MEDIUM,
          "The feed is stopped: it would take a state past its operating limit.");
    }
    list(AlarmKind.LIMIT, MEDIUM, "Beyond its operating limit: ", run.appraisal().breached());
    list(
        AlarmKind.REGION,
        LOW,
        "Outside the region that the policy knows: ",
        run.appraisal().strayed());
  }

  private void time(ActiveBatch run) {
    Grid grid = run.process.grid();
    String end = Numbers.text(grid.end()) + " h";
    if (run.harvested()) {
      boolean manual = chosen == Mode.MANUAL;
      String text = "The batch runs past its end at " + end + ". Only an operator can feed it now.";
      // A plant may show the last hour for a moment before it shows the end.
      found.add(
          new AlarmCondition(
              AlarmKind.END, "", manual ? MEDIUM : HIGH, text, settings.alarmDelaySeconds()));
    } else if (run.step() == grid.steps() - 1 && run.step() > 0) {
      add(AlarmKind.HARVEST, "", LOW, "The plan ends at " + end + ", and the feed stops then.");
    }
    double offset = run.clock.offset();
    if (Math.abs(offset) > BatchClock.JITTER * grid.duration(run.step())) {
      String way = Numbers.text(Math.abs(offset), 3) + (offset > 0 ? " h behind" : " h ahead");
      add(
          AlarmKind.CLOCK,
          "",
          MEDIUM,
          "The plant's clock has jumped, and is taken to be " + way + ".");
    }
  }

  private void sensor(ActiveBatch run, int s) {
    String name = run.process.states().get(s).name();
    double reading = run.sensors.reading(s);
    boolean tripped = false;
    for (Interlock interlock : settings.limits().interlocks()) {
      tripped |= interlock.state() == s && interlock.trips(reading);
    }
    if (tripped && Double.isNaN(reading)) {
      // A batch's first status may come just before its first readings.
      double delay = run.sensors.lost(s) ? 0 : settings.alarmDelaySeconds();
      String text = "No " + name + " reading: its interlock has tripped.";
      found.add(new AlarmCondition(AlarmKind.SENSOR, name, HIGH, text, delay));
    } else if (tripped) {
      add(AlarmKind.INTERLOCK, name, HIGH, "The " + name + " reading is beyond its interlock.");
    } else if (run.sensors.overdue(s, settings)) {
      add(
          AlarmKind.SENSOR,
          name,
          HIGH,
          "No " + name + " reading for too long to trust the estimate.");
    } else if (run.sensors.lost(s) && contact.linksDown.isEmpty()) {
      Priority priority = settings.optional().contains(s) ? LOW : MEDIUM;
      add(AlarmKind.SENSOR, name, priority, "No " + name + " reading: the estimate stands in.");
    } else if (!Double.isNaN(reading) && run.appraisal().doubted().contains(name)) {
      add(AlarmKind.DOUBT, name, LOW, "The " + name + " reading disagrees with the model.");
    }
  }

  private void list(AlarmKind kind, Priority priority, String lead, List<String> names) {
    if (!names.isEmpty()) {
      add(kind, "", priority, lead + String.join(", ", names) + ".");
    }
  }

  /** What has already stopped or replaced the policy's feed is told without delay. */
  private void add(AlarmKind kind, String subject, Priority priority, String text) {
    double delay = priority == HIGH ? 0 : settings.alarmDelaySeconds();
    found.add(new AlarmCondition(kind, subject, priority, text, delay));
  }
}
