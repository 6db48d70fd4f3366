package org.feedpilot.agent.metrics;

import io.prometheus.metrics.model.snapshots.Labels;
import java.util.List;
import java.util.Locale;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.Status;
import org.feedpilot.agent.guard.Rule;
import org.feedpilot.agent.outlook.Outlook;
import org.feedpilot.agent.refit.Refit;
import org.feedpilot.agent.refit.Refits;
import org.feedpilot.agent.runtime.Snapshot;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.forecast.Prediction;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.State;

/** Adds one reactor to a scrape. Label values come from the configuration, never from the plant. */
final class ReactorSamples {
  private final ReactorConfig config;
  private final Scrape scrape;
  private final Labels reactor;

  ReactorSamples(ReactorConfig config, Scrape scrape) {
    this.config = config;
    this.scrape = scrape;
    this.reactor = Labels.of("reactor", config.name());
  }

  void add(Snapshot snapshot) {
    Status status = snapshot.status();
    for (Mode mode : Mode.values()) {
      scrape.add(Family.MODE, by("mode", mode), mode == status.mode());
    }
    for (String link : config.links()) {
      scrape.add(
          Family.LINK_UP, reactor.add("link", link), status.links().getOrDefault(link, false));
    }
    boolean running = status.batch().filter(it -> it.state() == BatchState.RUNNING).isPresent();
    scrape.add(Family.BATCH_RUNNING, reactor, running);
    scrape.add(Family.DATA_AGE_SECONDS, reactor, snapshot.dataAgeSeconds());
    status.batch().ifPresent(this::batch);
    alarms(status.alarms());
    counts(snapshot);
  }

  void add(Outlook outlook) {
    State product = outlook.product();
    band(Family.FORECAST_HARVEST, variable(product.name(), product.unit()), outlook.harvest());
    band(Family.FORECAST_PROFIT, reactor, outlook.profit());
  }

  void add(Refits.Activity refits) {
    scrape.add(Family.REFIT_RUNNING, reactor, refits.waiting() || refits.phase().isPresent());
    for (Refit.Outcome outcome : Refit.Outcome.values()) {
      count(Family.REFITS_TOTAL, by("outcome", outcome), refits.counts().getOrDefault(outcome, 0L));
    }
  }

  private void batch(Status.Batch batch) {
    String version = batch.policy().map(NamedPolicy::version).orElse("recipe");
    scrape.add(Family.POLICY_INFO, reactor.add("version", version), 1);
    scrape.add(Family.BATCH_TIME_SECONDS, reactor, 3600 * batch.hours());
    states(Family.STATE_READING, batch.readings());
    batch.estimate().ifPresent(estimate -> states(Family.STATE_ESTIMATE, estimate.state()));
    batch.estimate().ifPresent(estimate -> states(Family.STATE_ESTIMATE_SD, estimate.sd()));
    batch.decision().ifPresent(it -> actions(Family.ACTION_RECOMMENDED, it.recommended().values()));
    actions(Family.ACTION_SETPOINT, batch.sent());
    actions(Family.ACTION_APPLIED, batch.applied());
  }

  private void alarms(List<Alarm> alarms) {
    for (Priority priority : Priority.values()) {
      List<Alarm> some = alarms.stream().filter(alarm -> alarm.priority() == priority).toList();
      Labels labels = by("priority", priority);
      count(Family.ALARMS_ACTIVE, labels, some.stream().filter(Alarm::active).count());
      count(
          Family.ALARMS_UNACKNOWLEDGED,
          labels,
          some.stream().filter(it -> !it.acknowledged()).count());
    }
  }

  private void counts(Snapshot snapshot) {
    count(Family.READINGS_TOTAL, reactor, snapshot.readings());
    count(Family.DECISIONS_TOTAL, reactor, snapshot.decisions());
    count(Family.SETPOINTS_TOTAL, reactor, snapshot.setpoints());
    count(Family.DROPPED_FRAMES_TOTAL, reactor, snapshot.dropped());
    for (Rule rule : Rule.values()) {
      long changes = snapshot.guardChanges().getOrDefault(rule, 0L);
      count(Family.GUARD_ACTIONS_TOTAL, by("rule", rule), changes);
    }
  }

  private void count(Family family, Labels labels, long count) {
    scrape.add(family, labels, (double) count);
  }

  private void states(Family family, double[] values) {
    for (int s = 0; s < values.length; s++) {
      State state = config.process().states().get(s);
      scrape.add(family, variable(state.name(), state.unit()), values[s]);
    }
  }

  private void actions(Family family, double[] values) {
    for (int a = 0; a < values.length; a++) {
      Action action = config.process().actions().get(a);
      scrape.add(family, variable(action.name(), action.unit()), values[a]);
    }
  }

  private void band(Family family, Labels labels, Prediction prediction) {
    scrape.add(family, labels.add("statistic", "mean"), prediction.mean());
    scrape.add(family, labels.add("statistic", "low"), prediction.low());
    scrape.add(family, labels.add("statistic", "high"), prediction.high());
  }

  private Labels variable(String name, String unit) {
    return reactor.add("variable", name).add("unit", unit);
  }

  private Labels by(String label, Enum<?> value) {
    return reactor.add(label, value.name().toLowerCase(Locale.ROOT));
  }
}
