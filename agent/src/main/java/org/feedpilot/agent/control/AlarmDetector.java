package org.feedpilot.agent.control;

import static org.feedpilot.agent.alarm.Priority.HIGH;
import static org.feedpilot.agent.alarm.Priority.LOW;
import static org.feedpilot.agent.alarm.Priority.MEDIUM;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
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

  private static final GuardResult NO_SETPOINT =
      new GuardResult(new double[0], new double[0], List.of());

  private final List<AlarmCondition> found = new ArrayList<>();
  private final LinkMonitor link;
  private final ControllerSettings settings;

  AlarmDetector(LinkMonitor link, ControllerSettings settings) {
    this.link = link;
    this.settings = settings;
  }

  /** {@code loop} is that of the batch under way, if there is one. */
  List<AlarmCondition> conditions(@Nullable ControlLoop loop, Mode selected, boolean silent) {
    if (loop != null && loop.batch.state() != BatchState.IDLE && !silent) {
      ActiveBatch batch = loop.batch;
      GuardResult inForce = Objects.requireNonNullElse(batch.pumps.inForce(), NO_SETPOINT);
      for (int s = 0; s < batch.process.states().size(); s++) {
        sensor(batch, s);
      }
      batch.process.measurements().forEach(it -> measurement(batch, it.name()));
      pumps(batch);
      cuts(batch, inForce);
      if (loop.selector.withheldHours() >= WITHHELD_STEPS * batch.stepHours()) {
        String lead =
            "The policy keeps withholding a planned feed, in a batch unlike those it was trained for: ";
        list(AlarmKind.REGION, HIGH, lead, batch.diagnostics().outsideRegion());
      }
      time(batch, selected);
      states(batch, inForce, selected);
    }
    if (silent && link.frozen() && !link.timeIsInvalid()) {
      add(AlarmKind.CLOCK, "", HIGH, "The batch is running, but its clock stands still.");
    }
    links(silent ? HIGH : MEDIUM);
    if (silent && found.isEmpty()) {
      add(AlarmKind.LINK, "", HIGH, "The plant has stopped giving its batch time.");
    }
    return found;
  }

  private void links(Priority priority) {
    link.linksDown.forEach((name, why) -> add(AlarmKind.LINK, name, priority, name + ": " + why));
    if (link.timeIsInvalid()) {
      add(AlarmKind.CLOCK, "", priority, "The plant's batch time has jumped.");
    }
    link.tags.forEach(
        (tag, reason) -> {
          if (link.linksDown.isEmpty() && found.stream().noneMatch(c -> explains(c, tag))) {
            add(AlarmKind.TAG, tag, priority, tag + ": " + reason);
          }
        });
  }

  private static boolean explains(AlarmCondition condition, String tag) {
    return condition.kind() == AlarmKind.SENSOR
        && tag.toLowerCase(Locale.ROOT).endsWith(condition.subject().toLowerCase(Locale.ROOT));
  }

  private void sensor(ActiveBatch batch, int s) {
    String name = batch.process.states().get(s).name();
    double reading = batch.protecting(s);
    boolean tripped = false;
    for (Interlock interlock : settings.limits().interlocks()) {
      tripped |= interlock.state() == s && interlock.trips(reading);
    }
    if (tripped && Double.isNaN(reading)) {
      // A batch's first status may come just before its first readings.
      double delay = batch.sensors.lost(s) ? 0 : settings.alarmDelaySeconds();
      String text = "No " + name + " reading: its interlock has tripped.";
      found.add(new AlarmCondition(AlarmKind.SENSOR, name, HIGH, text, delay));
    } else if (tripped) {
      add(AlarmKind.INTERLOCK, name, HIGH, "The " + name + " reading is beyond its interlock.");
    } else if (batch.sensors.overdue(s, settings)) {
      String text = "No " + name + " reading for too long to trust the estimate.";
      add(AlarmKind.SENSOR, name, HIGH, text);
    } else if (batch.sensors.lost(s) && link.linksDown.isEmpty()) {
      Priority priority = settings.optional().contains(s) ? LOW : MEDIUM;
      add(
          AlarmKind.SENSOR,
          name,
          priority,
          "No " + name + " reading: the model's estimate is used.");
    } else if (!Double.isNaN(reading) && batch.diagnostics().outliers().contains(name)) {
      add(AlarmKind.DOUBT, name, LOW, "The " + name + " reading disagrees with the model.");
    }
  }

  private void measurement(ActiveBatch batch, String name) {
    if (batch.sensors.lost(batch.process.sensorIndex(name))) {
      if (link.linksDown.isEmpty()) {
        add(AlarmKind.SENSOR, name, LOW, "No " + name + " reading: the estimate does without it.");
      }
    } else if (batch
        .advisor
        .estimate()
        .filter(it -> it.doubtedMeasurements().contains(name))
        .isPresent()) {
      add(
          AlarmKind.DOUBT,
          name,
          LOW,
          "The " + name + " reading disagrees with the model, and is set aside.");
    }
  }

  private void pumps(ActiveBatch batch) {
    for (int a = 0; a < batch.process.actions().size(); a++) {
      String name = batch.process.actions().get(a).name();
      if (batch.pumps.implausible(a)) {
        String text = "The " + name + " read-back is impossible: the setpoint stands in.";
        add(AlarmKind.PUMP, name, MEDIUM, text);
      } else if (batch.pumps.drifts(a, settings.pumpTolerance())) {
        add(AlarmKind.PUMP, name, MEDIUM, "The " + name + " delivered is not what was asked for.");
      }
    }
  }

  /** The guard's cuts, and the failures that would explain an interlock better. */
  private void cuts(ActiveBatch batch, GuardResult inForce) {
    if (inForce.changedBy(GuardRule.VOLUME)) {
      String gauge =
          " Its gauge shows less than was fed. If the gauge is right, enter a verified assay of the volume, or set guard.max_outflow.";
      String text = "The feed is cut: the vessel is nearly full.";
      add(AlarmKind.FULL, "", HIGH, batch.gaugeIsLow() ? text + gauge : text);
    } else if (inForce.changedBy(GuardRule.TOTAL)) {
      add(AlarmKind.FULL, "", HIGH, "The feed is cut: the batch has had its total.");
    }
    String lead = "The model gives no estimate for this batch. The cause: ";
    batch.advisor.failure().ifPresent(cause -> add(AlarmKind.ESTIMATE, "", HIGH, lead + cause));
    batch
        .records
        .rejectedSince(batch.hours() - batch.stepHours())
        .map(result -> batch.process.states().get(result.state()).name())
        .ifPresent(
            name ->
                add(
                    AlarmKind.ASSAY,
                    name,
                    MEDIUM,
                    "An impossible " + name + " assay was ignored."));
    if (inForce.changedBy(GuardRule.INTERLOCK)
        && found.stream().noneMatch(it -> it.priority() == HIGH)) {
      String text = "An interlock still holds: its reading is near the limit.";
      add(AlarmKind.INTERLOCK, "", MEDIUM, text);
    }
  }

  private void time(ActiveBatch batch, Mode selected) {
    Grid grid = batch.process.grid();
    int harvest = batch.policy.map(named -> named.policy().law().harvest()).orElse(grid.steps());
    if (batch.pastEnd()) {
      String end = Numbers.text(grid.end()) + " h";
      String text = "The batch runs past its end at " + end + ". Only an operator can feed it now.";
      Priority priority = selected == Mode.MANUAL ? MEDIUM : HIGH;
      // A plant may show the last hour for a moment before it shows the end.
      found.add(
          new AlarmCondition(AlarmKind.END, "", priority, text, settings.alarmDelaySeconds()));
    } else if (batch.step() >= harvest) {
      String text =
          "It is time to harvest: from "
              + Numbers.text(grid.time(harvest))
              + " h on, the batch earns less than its hours cost.";
      add(AlarmKind.HARVEST, "", MEDIUM, text);
    } else if (batch.step() == grid.steps() - 1 && batch.step() > 0) {
      String end = Numbers.text(grid.end()) + " h";
      add(AlarmKind.HARVEST, "", LOW, "The plan ends at " + end + ", and the feed stops then.");
    }
    double offset = batch.clock.offset();
    if (Math.abs(offset) > BatchClock.JITTER * batch.stepHours()) {
      String way = Numbers.text(Math.abs(offset), 3) + (offset > 0 ? " h behind" : " h ahead");
      String text = "The plant's clock has jumped, and is taken to be " + way + ".";
      add(AlarmKind.CLOCK, "", MEDIUM, text);
    }
  }

  private void states(ActiveBatch batch, GuardResult inForce, Mode selected) {
    if (selected == Mode.AUTOMATIC || !settings.linked()) {
      String lead =
          (settings.linked() ? "The fallback feeds" : "The fallback is advised for")
              + " the batch, which is far from its plan in ";
      list(AlarmKind.REGION, HIGH, lead, batch.offPlan.states());
    }
    List<String> beyond = batch.diagnostics().beyondLimits();
    boolean limited = inForce.changedBy(GuardRule.LIMIT);
    if (limited && !beyond.isEmpty()) {
      list(AlarmKind.LIMIT, HIGH, "The feed is cut. Beyond its operating limit: ", beyond);
    } else if (limited
        && inForce.changes().stream().anyMatch(c -> c.rule() == GuardRule.LIMIT && c.to() == 0)) {
      String text = "The feed is stopped: it would take a state past its operating limit.";
      add(AlarmKind.LIMIT, "", MEDIUM, text);
    }
    list(AlarmKind.LIMIT, MEDIUM, "Beyond its operating limit: ", beyond);
    List<String> outside = batch.diagnostics().outsideRegion();
    list(AlarmKind.REGION, LOW, "Unlike any batch that the policy was trained for: ", outside);
  }

  private void list(AlarmKind kind, Priority priority, String lead, List<String> names) {
    if (!names.isEmpty()) {
      add(kind, "", priority, lead + String.join(", ", names) + ".");
    }
  }

  /** What has already stopped or replaced the policy's feed is raised without delay. */
  private void add(AlarmKind kind, String subject, Priority priority, String text) {
    double delay = priority == HIGH ? 0 : settings.alarmDelaySeconds();
    found.add(new AlarmCondition(kind, subject, priority, text, delay));
  }
}
