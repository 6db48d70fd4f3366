package org.feedpilot.agent.console;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Assays;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.ControllerStatus.Batch;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.agent.forecast.BatchForecast;
import org.feedpilot.agent.guard.GuardResult;
import org.feedpilot.agent.runtime.PendingAdvice;
import org.feedpilot.agent.runtime.ReactorSnapshot;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.engine.process.Bioprocess;

/** A reactor at present, for the API. */
record LiveView(
    ReactorConfig config,
    ReactorSnapshot snapshot,
    Optional<BatchForecast> forecast,
    boolean knowsTotals) {

  /** One line of the overview. */
  JsonFields summary() {
    List<Alarm> alarms = status().alarms();
    return heading()
        .with("batch", status().batch().map(this::progress))
        .with("forecast", forecast.map(ForecastView::summary))
        .with("worst_alarm", alarms.stream().findFirst().map(Alarm::fields))
        .with("alarm_count", alarms.size());
  }

  JsonFields detail() {
    var links = new JsonFields();
    config.links().forEach(link -> links.with(link, status().links().getOrDefault(link, false)));
    return heading()
        .with("links", links)
        .with("alarms", status().alarms().stream().map(Alarm::fields).toList())
        .with("batch", status().batch().map(this::batch))
        .with("decision", status().batch().flatMap(Batch::decision).map(this::decision))
        .with("forecast", forecast.map(ForecastView::detail));
  }

  private JsonFields heading() {
    return new JsonFields()
        .with("name", config.name())
        .with("process", process().name())
        .with("mode", status().mode())
        .with("by_hand", !config.plant().takesSetpoints())
        .with("operator_starts", !config.plant().reportsBatch())
        .with(
            "advice",
            PendingAdvice.of(config, status())
                .map(it -> feed(status().batch().orElseThrow()).advice(it)))
        .with("data_age_seconds", Math.rint(10 * snapshot.dataAgeSeconds()) / 10);
  }

  private JsonFields progress(Batch batch) {
    return new JsonFields()
        .with("name", batch.id())
        .with("state", batch.state())
        .with("hours", batch.hours())
        .with("end_hours", process().grid().end())
        .with("policy", batch.policy().map(NamedPolicy::version))
        .with("next_decision_hours", batch.nextDecisionHours())
        .with("last_sample_hours", feed(batch).lastSampleHours())
        .with("feeds", feed(batch).feeds());
  }

  private FeedView feed(Batch batch) {
    return new FeedView(config, status().mode(), batch, known(batch.fed()));
  }

  private double[] known(double[] totals) {
    return knowsTotals ? totals : Arrays.stream(totals).map(unused -> Double.NaN).toArray();
  }

  private JsonFields batch(Batch batch) {
    return progress(batch)
        .with("readings", NamedVectors.states(process(), batch.readings()))
        .with("measurements", NamedVectors.measurements(process(), batch.measurements()))
        .with("estimate", batch.estimate().map(it -> NamedVectors.states(process(), it.state())))
        .with("sd", batch.estimate().map(it -> NamedVectors.states(process(), it.sd())))
        .with("estimate_hours", batch.estimate().map(it -> it.hours()))
        .with("sent", NamedVectors.actions(process(), batch.sent()))
        .with("applied", NamedVectors.actions(process(), batch.applied()))
        .with("fed", NamedVectors.actions(process(), known(batch.fed())))
        .with("fed_at_most", NamedVectors.actions(process(), known(batch.fedAtMost())))
        .with("assays", batch.assays().all().stream().map(this::assay).toList());
  }

  private JsonFields assay(Assays.Result result) {
    return new JsonFields()
        .with("variable", process().states().get(result.state()).name())
        .with("hours", result.hours())
        .with("value", result.value());
  }

  private JsonFields decision(Decision decision) {
    return new JsonFields()
        .with("sequence", decision.sequence())
        .with("hours", decision.hours())
        .with("mode", decision.mode())
        .with("reason", decision.reason())
        .with("actions", NamedVectors.byAction(process(), a -> breakdown(decision, a)));
  }

  // value = nominal + sum(shares) + override + sum(guard)
  // The override is what an operator or the fallback put in place of the policy's output.
  private JsonFields breakdown(Decision decision, int a) {
    GuardResult verdict = decision.guarded();
    var changes = verdict.changes().stream().filter(it -> it.action() == a);
    return new JsonFields()
        .with("nominal", decision.advice().nominal()[a])
        .with("shares", NamedVectors.states(process(), decision.advice().shares()[a]))
        .with("override", verdict.wanted()[a] - decision.advice().wanted()[a])
        .with("guard", changes.map(LiveView::change).toList())
        .with("value", verdict.values()[a])
        .with("sent", decision.setpoint().isPresent())
        .with("recommended", decision.recommended().values()[a]);
  }

  private static JsonFields change(GuardResult.Change change) {
    return new JsonFields()
        .with("rule", change.rule())
        .with("text", change.rule().text())
        .with("protects", change.rule().protects())
        .with("change", change.to() - change.from());
  }

  private ControllerStatus status() {
    return snapshot.status();
  }

  private Bioprocess process() {
    return config.process();
  }
}
