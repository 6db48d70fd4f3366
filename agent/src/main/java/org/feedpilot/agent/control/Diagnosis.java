package org.feedpilot.agent.control;

import static org.feedpilot.agent.alarm.Priority.HIGH;
import static org.feedpilot.agent.alarm.Priority.LOW;
import static org.feedpilot.agent.alarm.Priority.MEDIUM;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.feedpilot.agent.alarm.Condition;
import org.feedpilot.agent.alarm.Kind;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.guard.Interlock;
import org.feedpilot.agent.guard.Rule;
import org.feedpilot.agent.guard.Verdict;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Grid;
import org.jspecify.annotations.Nullable;

/**
 * Finds what is wrong now. One cause gives one condition: a silent plant hides its sensors, and a
 * lost sensor hides its tag and its interlock. No decision depends on what is found here.
 */
final class Diagnosis {
  /** A law may be right to withhold a feed for so many steps, but then someone should look. */
  private static final double WITHHELD_STEPS = 2;

  private final List<Condition> found = new ArrayList<>();
  private final Contact contact;
  private final Settings settings;

  private final Mode chosen;

  Diagnosis(Contact contact, Settings settings, Mode chosen) {
    this.chosen = chosen;
    this.contact = contact;
    this.settings = settings;
  }

  /** {@code run} is the batch under way, if there is one. */
  List<Condition> conditions(@Nullable Run run, boolean silent, @Nullable Verdict inForce) {
    if (run != null && run.state() != BatchState.IDLE && !silent) {
      batch(run, inForce);
    }
    if (silent && contact.frozen() && !contact.nonsense()) {
      add(Kind.CLOCK, "", HIGH, "The batch is running, but its clock stands still.");
    }
    plant(silent ? HIGH : MEDIUM);
    if (silent && found.isEmpty()) {
      add(Kind.LINK, "", HIGH, "The plant has stopped giving its batch time.");
    }
    return found;
  }

  private void plant(Priority priority) {
    contact.linksDown.forEach(
        (link, reason) -> add(Kind.LINK, link, priority, link + ": " + reason));
    if (contact.nonsense()) {
      add(Kind.CLOCK, "", priority, "The plant's batch time has jumped.");
    }
    contact.tags.forEach(
        (tag, reason) -> {
          if (contact.linksDown.isEmpty() && found.stream().noneMatch(c -> explains(c, tag))) {
            add(Kind.TAG, tag, priority, tag + ": " + reason);
          }
        });
  }

  private static boolean explains(Condition condition, String tag) {
    return condition.kind() == Kind.SENSOR
        && tag.toLowerCase(Locale.ROOT).endsWith(condition.subject().toLowerCase(Locale.ROOT));
  }

  private void batch(Run run, @Nullable Verdict inForce) {
    for (int s = 0; s < run.process.states().size(); s++) {
      sensor(run, s);
    }
    for (int a = 0; a < run.process.actions().size(); a++) {
      String name = run.process.actions().get(a).name();
      if (run.pumps.absurd(a)) {
        add(
            Kind.PUMP,
            name,
            MEDIUM,
            "The " + name + " read-back is impossible: the setpoint stands in.");
      } else if (run.pumps.drifts(a, settings.pumpTolerance())) {
        add(Kind.PUMP, name, MEDIUM, "The " + name + " delivered is not what was asked for.");
      }
    }
    if (inForce != null && inForce.changedBy(Rule.VOLUME)) {
      String gauge =
          " Its gauge shows less than was fed. If the gauge is right, enter a verified assay of the volume, or set guard.max_outflow.";
      add(
          Kind.FULL,
          "",
          HIGH,
          "The feed is cut: the vessel is nearly full." + (run.gaugeIsLow() ? gauge : ""));
    } else if (inForce != null && inForce.changedBy(Rule.TOTAL)) {
      add(Kind.FULL, "", HIGH, "The feed is cut: the batch has had its total.");
    }
    run.advisor
        .failure()
        .ifPresent(
            cause ->
                add(
                    Kind.ESTIMATE,
                    "",
                    HIGH,
                    "The model gives no estimate for this batch. The cause: " + cause));
    run.impossibleAssay()
        .map(result -> run.process.states().get(result.state()).name())
        .ifPresent(
            name -> add(Kind.ASSAY, name, MEDIUM, "An impossible " + name + " assay was ignored."));
    if (inForce != null
        && inForce.changedBy(Rule.INTERLOCK)
        && found.stream().noneMatch(it -> it.priority() == HIGH)) {
      add(Kind.INTERLOCK, "", MEDIUM, "An interlock still holds: its reading is near the limit.");
    }
    double step = run.process.grid().duration(run.step());
    if (run.excursion.withheldFor(run.hours()) >= WITHHELD_STEPS * step) {
      String lead =
          "The policy keeps withholding a planned feed, outside the region that it knows: ";
      list(Kind.REGION, HIGH, lead, run.appraisal().strayed());
    }
    time(run);
    if (chosen == Mode.AUTOMATIC) {
      list(
          Kind.REGION,
          HIGH,
          "The fallback feeds the batch, which is far from its plan in ",
          run.excursion.states());
    }
    if (inForce != null && inForce.changedBy(Rule.LIMIT) && !run.appraisal().breached().isEmpty()) {
      list(
          Kind.LIMIT,
          HIGH,
          "The feed is cut. Beyond its operating limit: ",
          run.appraisal().breached());
    } else if (inForce != null
        && inForce.changes().stream().anyMatch(c -> c.rule() == Rule.LIMIT && c.to() == 0)) {
      add(
          Kind.LIMIT,
          "",
          MEDIUM,
          "The feed is stopped: it would take a state past its operating limit.");
    }
    list(Kind.LIMIT, MEDIUM, "Beyond its operating limit: ", run.appraisal().breached());
    list(Kind.REGION, LOW, "Outside the region that the policy knows: ", run.appraisal().strayed());
  }

  private void time(Run run) {
    Grid grid = run.process.grid();
    String end = Numbers.text(grid.end()) + " h";
    if (run.harvested()) {
      boolean manual = chosen == Mode.MANUAL;
      String text = "The batch runs past its end at " + end + ". Only an operator can feed it now.";
      // A plant may show the last hour for a moment before it shows the end.
      found.add(
          new Condition(Kind.END, "", manual ? MEDIUM : HIGH, text, settings.alarmDelaySeconds()));
    } else if (run.step() == grid.steps() - 1 && run.step() > 0) {
      add(Kind.HARVEST, "", LOW, "The plan ends at " + end + ", and the feed stops then.");
    }
    double offset = run.clock.offset();
    if (Math.abs(offset) > BatchClock.JITTER * grid.duration(run.step())) {
      String way = Numbers.text(Math.abs(offset), 3) + (offset > 0 ? " h behind" : " h ahead");
      add(Kind.CLOCK, "", MEDIUM, "The plant's clock has jumped, and is taken to be " + way + ".");
    }
  }

  private void sensor(Run run, int s) {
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
      found.add(new Condition(Kind.SENSOR, name, HIGH, text, delay));
    } else if (tripped) {
      add(Kind.INTERLOCK, name, HIGH, "The " + name + " reading is beyond its interlock.");
    } else if (run.sensors.overdue(s, settings)) {
      add(Kind.SENSOR, name, HIGH, "No " + name + " reading for too long to trust the estimate.");
    } else if (run.sensors.lost(s) && contact.linksDown.isEmpty()) {
      Priority priority = settings.optional().contains(s) ? LOW : MEDIUM;
      add(Kind.SENSOR, name, priority, "No " + name + " reading: the estimate stands in.");
    } else if (!Double.isNaN(reading) && run.appraisal().doubted().contains(name)) {
      add(Kind.DOUBT, name, LOW, "The " + name + " reading disagrees with the model.");
    }
  }

  private void list(Kind kind, Priority priority, String lead, List<String> names) {
    if (!names.isEmpty()) {
      add(kind, "", priority, lead + String.join(", ", names) + ".");
    }
  }

  /** What has already stopped or replaced the policy's feed is told without delay. */
  private void add(Kind kind, String subject, Priority priority, String text) {
    double delay = priority == HIGH ? 0 : settings.alarmDelaySeconds();
    found.add(new Condition(kind, subject, priority, text, delay));
  }
}
