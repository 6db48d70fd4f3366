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
import org.jspecify.annotations.Nullable;

/**
 * Finds what is wrong now. One cause gives one condition: a silent plant hides its sensors, and a
 * lost sensor hides its tag and its interlock. No decision depends on what is found here.
 */
final class Diagnosis {
  private final List<Condition> found = new ArrayList<>();
  private final Contact contact;
  private final Settings settings;

  Diagnosis(Contact contact, Settings settings) {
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
      if (run.pumps.drifts(a, settings.pumpTolerance())) {
        String name = run.process.actions().get(a).name();
        add(Kind.PUMP, name, MEDIUM, "The " + name + " delivered is not what was asked for.");
      }
    }
    if (inForce != null && inForce.changedBy(Rule.VOLUME)) {
      add(Kind.FULL, "", HIGH, "The feed is cut: the vessel is nearly full.");
    } else if (inForce != null && inForce.changedBy(Rule.TOTAL)) {
      add(Kind.FULL, "", HIGH, "The feed is cut: the batch has had its total.");
    }
    if (run.advisor.failed()) {
      add(Kind.ESTIMATE, "", HIGH, "The model gives no estimate for this batch.");
    }
    list(Kind.LIMIT, MEDIUM, "Beyond its operating limit: ", run.appraisal().breached());
    list(Kind.REGION, LOW, "Outside the region that the policy knows: ", run.appraisal().strayed());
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
