package org.feedpilot.agent.metrics;

import io.prometheus.metrics.model.snapshots.Labels;
import java.util.List;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.forecast.BatchForecast;
import org.feedpilot.agent.guard.GuardRule;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.agent.refit.RefitResult;
import org.feedpilot.agent.refit.RefitService;
import org.feedpilot.agent.runtime.ReactorSnapshot;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.forecast.Prediction;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.State;

/** Adds one reactor to a scrape. Label values come from the configuration, never from the plant. */
record ReactorSamples(ReactorConfig config, Scrape scrape, Labels reactor) {

  void add(ReactorSnapshot snapshot) {
    ControllerStatus status = snapshot.status();
    for (Mode mode : Mode.values()) {
      scrape.add(MetricFamily.MODE, by("mode", mode), mode == status.mode());
    }
    for (String link : config.links()) {
      boolean up = status.links().getOrDefault(link, false);
      scrape.add(MetricFamily.LINK_UP, reactor.add("link", link), up);
    }
    boolean running = status.batch().filter(it -> it.state() == BatchState.RUNNING).isPresent();
    scrape.add(MetricFamily.BATCH_RUNNING, reactor, running);
    scrape.add(MetricFamily.DATA_AGE_SECONDS, reactor, snapshot.dataAgeSeconds());
    status.batch().ifPresent(this::batch);
    alarms(status.alarms());
    counts(snapshot);
  }

  void add(BatchForecast forecast) {
    Labels product = variable(forecast.product().name(), forecast.product().unit());
    band(MetricFamily.FORECAST_HARVEST, product, forecast.harvest());
    band(MetricFamily.FORECAST_PROFIT, reactor, forecast.profit());
  }

  void add(RefitService.Activity refits) {
    scrape.add(MetricFamily.REFIT_RUNNING, reactor, refits.waiting() || refits.phase().isPresent());
    for (RefitResult.RefitOutcome outcome : RefitResult.RefitOutcome.values()) {
      long count = refits.counts().getOrDefault(outcome, 0L);
      scrape.add(MetricFamily.REFITS_TOTAL, by("outcome", outcome), count);
    }
  }

  private void batch(ControllerStatus.Batch batch) {
    String version = batch.policy().map(NamedPolicy::version).orElse("recipe");
    scrape.add(MetricFamily.POLICY_INFO, reactor.add("version", version), 1);
    scrape.add(MetricFamily.BATCH_TIME_SECONDS, reactor, 3600 * batch.hours());
    states(MetricFamily.STATE_READING, batch.readings());
    batch.estimate().ifPresent(estimate -> states(MetricFamily.STATE_ESTIMATE, estimate.state()));
    batch.estimate().ifPresent(estimate -> states(MetricFamily.STATE_ESTIMATE_SD, estimate.sd()));
    batch
        .decision()
        .ifPresent(it -> actions(MetricFamily.ACTION_RECOMMENDED, it.recommended().values()));
    actions(MetricFamily.ACTION_SETPOINT, batch.sent());
    actions(MetricFamily.ACTION_APPLIED, batch.applied());
  }

  private void alarms(List<Alarm> alarms) {
    for (Priority priority : Priority.values()) {
      List<Alarm> some = alarms.stream().filter(alarm -> alarm.priority() == priority).toList();
      Labels labels = by("priority", priority);
      scrape.add(MetricFamily.ALARMS_ACTIVE, labels, some.stream().filter(Alarm::active).count());
      long unacknowledged = some.stream().filter(it -> !it.acknowledged()).count();
      scrape.add(MetricFamily.ALARMS_UNACKNOWLEDGED, labels, unacknowledged);
    }
  }

  private void counts(ReactorSnapshot snapshot) {
    scrape.add(MetricFamily.READINGS_TOTAL, reactor, snapshot.readings());
    scrape.add(MetricFamily.DECISIONS_TOTAL, reactor, snapshot.decisions());
    scrape.add(MetricFamily.SETPOINTS_TOTAL, reactor, snapshot.setpoints());
    scrape.add(MetricFamily.DROPPED_FRAMES_TOTAL, reactor, snapshot.dropped());
    for (GuardRule rule : GuardRule.values()) {
      long changes = snapshot.guardChanges().getOrDefault(rule, 0L);
      scrape.add(MetricFamily.GUARD_ACTIONS_TOTAL, by("rule", rule), changes);
    }
  }

  private void states(MetricFamily family, double[] values) {
    for (int s = 0; s < values.length; s++) {
      State state = config.process().states().get(s);
      scrape.add(family, variable(state.name(), state.unit()), values[s]);
    }
  }

  private void actions(MetricFamily family, double[] values) {
    for (int a = 0; a < values.length; a++) {
      Action action = config.process().actions().get(a);
      scrape.add(family, variable(action.name(), action.unit()), values[a]);
    }
  }

  private void band(MetricFamily family, Labels labels, Prediction prediction) {
    scrape.add(family, labels.add("statistic", "mean"), prediction.mean());
    scrape.add(family, labels.add("statistic", "low"), prediction.low());
    scrape.add(family, labels.add("statistic", "high"), prediction.high());
  }

  private Labels variable(String name, String unit) {
    return reactor.add("variable", name).add("unit", unit);
  }

  private Labels by(String label, Enum<?> value) {
    return reactor.add(label, JsonValues.label(value));
  }
}
