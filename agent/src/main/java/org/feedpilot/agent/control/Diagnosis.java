package org.feedpilot.agent.control;

import static org.feedpilot.agent.alarm.Priority.HIGH;
import static org.feedpilot.agent.alarm.Priority.LOW;
import static org.feedpilot.agent.alarm.Priority.MEDIUM;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedpilot.agent.alarm.Condition;
import org.feedpilot.agent.alarm.Kind;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.guard.Interlock;
import org.feedpilot.agent.guard.Rule;
import org.feedpilot.agent.guard.Verdict;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.State;
import org.jspecify.annotations.Nullable;

/**
 * Finds what is wrong now. One cause gives one condition: a silent plant hides its sensors, and a
 * lost sensor hides its tag and its interlock. No decision depends on what is found here.
 */
final class Diagnosis {
  /** In standard deviations: how far a reading may be from the estimate. */
  private static final double DOUBT = 5;

  private final List<Condition> found = new ArrayList<>();
  private final Contact contact;
  private final Settings settings;
  private final @Nullable Run run;

  /** {@code run} is the batch under way, if there is one. */
  Diagnosis(Contact contact, Settings settings, @Nullable Run run) {
    this.contact = contact;
    this.settings = settings;
    this.run = run;
  }

  List<Condition> conditions(boolean silent, @Nullable Verdict inForce) {
    contact.linksDown.forEach(
        (link, reason) -> add(Kind.LINK, link, silent ? HIGH : MEDIUM, link + ": " + reason));
    if (contact.nonsense()) {
      add(Kind.CLOCK, "", silent ? HIGH : MEDIUM, "The plant's batch time has jumped.");
    } else if (silent && contact.linksDown.isEmpty() && contact.tags.isEmpty()) {
      add(Kind.LINK, "", HIGH, "The plant has stopped giving its batch time.");
    }
    if (contact.linksDown.isEmpty()) {
      contact.tags.forEach((tag, reason) -> tag(tag, reason, silent));
    }
    if (run != null && !silent) {
      batch(run, inForce);
    }
    return found;
  }

  private void tag(String tag, String reason, boolean silent) {
    Run batch = run;
    String name = tag.toLowerCase(Locale.ROOT);
    boolean explained =
        batch != null
            && !silent
            && !names(
                    batch,
                    s ->
                        batch.sensors.lost(s)
                            && name.endsWith(state(batch, s).name().toLowerCase(Locale.ROOT)))
                .isEmpty();
    if (!explained) {
      add(Kind.TAG, tag, silent ? HIGH : MEDIUM, tag + ": " + reason);
    }
  }

  private void batch(Run batch, @Nullable Verdict inForce) {
    if (contact.frozen() && batch.state() == BatchState.RUNNING) {
      add(Kind.CLOCK, "", HIGH, "The batch is running, but its clock stands still.");
    }
    for (int s = 0; s < batch.process.states().size(); s++) {
      sensor(batch, s);
    }
    for (int a = 0; a < batch.process.actions().size(); a++) {
      if (batch.pumps.drifts(a, settings.pumpTolerance())) {
        String name = batch.process.actions().get(a).name();
        add(Kind.PUMP, name, MEDIUM, "The " + name + " delivered is not what was asked for.");
      }
    }
    if (inForce != null && inForce.changedBy(Rule.VOLUME)) {
      add(Kind.FULL, "", HIGH, "The feed is cut: the vessel is nearly full.");
    } else if (inForce != null && inForce.changedBy(Rule.TOTAL)) {
      add(Kind.FULL, "", HIGH, "The feed is cut: the batch has had its total.");
    }
    if (batch.advisor.failed()) {
      add(Kind.ESTIMATE, "", HIGH, "The model gives no estimate for this batch.");
    }
    batch.policy.ifPresent(
        named -> batch.advisor.estimate().ifPresent(e -> estimate(batch, named.policy(), e)));
  }

  private void sensor(Run batch, int s) {
    String name = state(batch, s).name();
    double reading = batch.sensors.reading(s);
    boolean tripped = false;
    for (Interlock interlock : settings.limits().interlocks()) {
      tripped |= interlock.state() == s && interlock.trips(reading);
    }
    if (tripped && Double.isNaN(reading)) {
      add(Kind.SENSOR, name, HIGH, "No " + name + " reading: its interlock has tripped.");
    } else if (tripped) {
      add(Kind.INTERLOCK, name, HIGH, "The " + name + " reading is beyond its interlock.");
    } else if (batch.sensors.overdue(s, settings)) {
      add(Kind.SENSOR, name, HIGH, "No " + name + " reading for too long to trust the estimate.");
    } else if (batch.sensors.lost(s) && contact.linksDown.isEmpty()) {
      Priority priority = settings.optional().contains(s) ? LOW : MEDIUM;
      add(Kind.SENSOR, name, priority, "No " + name + " reading: the estimate stands in.");
    }
  }

  private void estimate(Run batch, Policy policy, Estimate estimate) {
    double[] mean = estimate.state();
    double[] sd = estimate.sd();
    int step = batch.process.grid().stepAt(estimate.hours());
    double[][] reference = policy.law().reference();
    IntPredicate live = s -> policy.model().tracks(s) && batch.process.present(step + 1, s);
    for (int s = 0; s < mean.length; s++) {
      String name = state(batch, s).name();
      double spread = Math.hypot(sd[s], policy.model().sensorSd(s, mean[s]));
      double moved = Math.abs(reference[step + 1][s] - reference[step][s]);
      if (live.test(s) && Math.abs(batch.sensors.reading(s) - mean[s]) > DOUBT * spread + moved) {
        add(Kind.DOUBT, name, LOW, "The " + name + " reading disagrees with the model.");
      }
    }
    IntPredicate beyond = s -> mean[s] < state(batch, s).min() || mean[s] > state(batch, s).max();
    String breached = names(batch, live.and(beyond));
    IntPredicate outside =
        s ->
            policy.region().outside(step, s, mean[s])
                && (estimate.hours() == batch.process.grid().time(step)
                    || policy.region().outside(step + 1, s, mean[s]));
    String strayed = names(batch, live.and(outside).and(beyond.negate()));
    if (!breached.isEmpty()) {
      add(Kind.LIMIT, "", MEDIUM, "Beyond its operating limit: " + breached + ".");
    }
    if (!strayed.isEmpty()) {
      add(Kind.REGION, "", LOW, "Outside the region that the policy knows: " + strayed + ".");
    }
  }

  private static State state(Run batch, int s) {
    return batch.process.states().get(s);
  }

  private static String names(Run batch, IntPredicate which) {
    return IntStream.range(0, batch.process.states().size())
        .filter(which)
        .mapToObj(s -> state(batch, s).name())
        .collect(Collectors.joining(", "));
  }

  /** What has already stopped or replaced the policy's feed is told without delay. */
  private void add(Kind kind, String subject, Priority priority, String text) {
    double delay = priority == HIGH ? 0 : settings.alarmDelaySeconds();
    found.add(new Condition(kind, subject, priority, text, delay));
  }
}
