package org.feedpilot.agent.console;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Assays;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.Names;
import org.feedpilot.agent.control.Status;
import org.feedpilot.agent.guard.Verdict;
import org.feedpilot.agent.outlook.Outlook;
import org.feedpilot.agent.runtime.Snapshot;
import org.feedpilot.engine.process.Bioprocess;

/** A reactor as it stands now, for the API. */
record LiveView(ReactorConfig config, Snapshot snapshot, Optional<Outlook> outlook) {

  /** One line of the overview. */
  Fields summary() {
    List<Alarm> alarms = status().alarms();
    return heading()
        .with("batch", status().batch().map(this::progress))
        .with("forecast", outlook.map(ForecastView::summary))
        .with("worst_alarm", alarms.stream().findFirst().map(Alarm::fields))
        .with("alarm_count", alarms.size());
  }

  Fields detail() {
    var links = new Fields();
    config.links().forEach(link -> links.with(link, status().links().getOrDefault(link, false)));
    return heading()
        .with("links", links)
        .with("alarms", status().alarms().stream().map(Alarm::fields).toList())
        .with("batch", status().batch().map(this::batch))
        .with("decision", status().batch().flatMap(Status.Batch::decision).map(this::decision))
        .with("forecast", outlook.map(ForecastView::detail));
  }

  private Fields heading() {
    return new Fields()
        .with("name", config.name())
        .with("process", process().name())
        .with("mode", status().mode())
        .with("data_age_seconds", Math.rint(10 * snapshot.dataAgeSeconds()) / 10);
  }

  private Fields progress(Status.Batch batch) {
    return new Fields()
        .with("name", batch.id())
        .with("state", batch.state())
        .with("hours", batch.hours())
        .with("end_hours", process().grid().end())
        .with("policy", batch.policy().map(NamedPolicy::version));
  }

  private Fields batch(Status.Batch batch) {
    return progress(batch)
        .with("readings", Names.states(process(), batch.readings()))
        .with("estimate", batch.estimate().map(it -> Names.states(process(), it.state())))
        .with("sd", batch.estimate().map(it -> Names.states(process(), it.sd())))
        .with("estimate_hours", batch.estimate().map(it -> it.hours()))
        .with("sent", Names.actions(process(), batch.sent()))
        .with("applied", Names.actions(process(), batch.applied()))
        .with("fed", Names.actions(process(), batch.fed()))
        .with("fed_at_most", Names.actions(process(), batch.fedAtMost()))
        .with("assays", batch.assays().all().stream().map(this::assay).toList());
  }

  private Fields assay(Assays.Result result) {
    return new Fields()
        .with("variable", process().states().get(result.state()).name())
        .with("hours", result.hours())
        .with("value", result.value());
  }

  private Fields decision(Decision decision) {
    var actions = new Fields();
    IntStream.range(0, process().actions().size())
        .forEach(a -> actions.with(process().actions().get(a).name(), split(decision, a)));
    return new Fields()
        .with("sequence", decision.sequence())
        .with("hours", decision.hours())
        .with("mode", decision.mode())
        .with("reason", decision.reason())
        .with("actions", actions);
  }

  // value = nominal + sum(shares) + override + sum(guard)
  // The override is what an operator or the fallback put in place of the policy's wish.
  private Fields split(Decision decision, int a) {
    Verdict verdict = decision.verdict();
    return new Fields()
        .with("nominal", decision.advice().nominal()[a])
        .with("shares", Names.states(process(), decision.advice().shares()[a]))
        .with("override", verdict.wanted()[a] - decision.advice().wanted()[a])
        .with(
            "guard",
            verdict.changes().stream()
                .filter(it -> it.action() == a)
                .map(LiveView::change)
                .toList())
        .with("value", verdict.values()[a])
        .with("sent", decision.setpoint().isPresent())
        .with("recommended", decision.recommended().values()[a]);
  }

  private static Fields change(Verdict.Change change) {
    return new Fields()
        .with("rule", change.rule())
        .with("text", change.rule().text())
        .with("protects", change.rule().protects())
        .with("change", change.to() - change.from());
  }

  private Status status() {
    return snapshot.status();
  }

  private Bioprocess process() {
    return config.process();
  }
}
