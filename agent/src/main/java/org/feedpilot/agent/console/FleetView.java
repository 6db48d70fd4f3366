package org.feedpilot.agent.console;

import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.fleet.FleetStatus;
import org.feedpilot.agent.web.JsonFields;

/** A fleet as this member sees it, for the API. */
record FleetView(FleetStatus status) {
  JsonFields summary() {
    return new JsonFields()
        .with("name", status.fleet())
        .with("member", status.self().name())
        .with("role", status.self().role())
        .with("connected", status.connected())
        .with("problems", status.problems().stream().map(FleetView::problem).toList());
  }

  JsonFields detail(AgentFile file) {
    List<String> shared = file.sharedReactors().stream().map(ReactorConfig::name).toList();
    return summary()
        .with("members", status.members().stream().map(it -> member(it, shared)).toList())
        .with("unassigned", shared.stream().filter(it -> status.memberOf(it).isEmpty()).toList());
  }

  private JsonFields member(FleetStatus.Member member, List<String> shared) {
    return new JsonFields()
        .with("name", member.name())
        .with("console", member.console())
        .with("role", member.role())
        .with(
            "reactors",
            shared.stream().filter(it -> status.memberOf(it).equals(Optional.of(member))).toList());
  }

  private static JsonFields problem(AlarmCondition problem) {
    return new JsonFields()
        .with("id", problem.id())
        .with("priority", problem.priority())
        .with("text", problem.text());
  }

  /** A reactor with where it runs. Of one that runs elsewhere, that is all that is shown. */
  JsonFields placed(ReactorConfig config, Optional<JsonFields> here) {
    Optional<FleetStatus.Member> member =
        here.isPresent()
            ? Optional.of(status.self())
            : status.memberOf(config.name()).filter(it -> !it.equals(status.self()));
    return here.orElseGet(
            () ->
                new JsonFields()
                    .with("name", config.name())
                    .with("process", config.process().name()))
        .with("runs_here", here.isPresent())
        .with("member", member.map(FleetStatus.Member::name))
        .with("console", member.flatMap(FleetStatus.Member::console));
  }
}
