package org.feedpilot.agent.runtime;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.journal.JournalWriter;
import org.feedpilot.connectors.Link;

/** The reactors that an agent runs now. In a fleet they come and go. Any thread may call it. */
final class RunningReactors {
  private final AgentFile file;
  private final Function<JournalWriter, Reactor.Services> services;
  private final Map<String, Reactor> byName = new ConcurrentHashMap<>();

  /** The alarms about the agent itself, which a reactor gets when it comes. Guarded by this. */
  private final Map<String, AlarmCondition> raised = new HashMap<>();

  RunningReactors(AgentFile file, Function<JournalWriter, Reactor.Services> services) {
    this.file = file;
    this.services = services;
  }

  List<Link> links(ReactorConfig config) {
    return config.links().stream().map(name -> requireNonNull(file.links().get(name))).toList();
  }

  /** Makes a reactor, which gets no events until it is added. */
  Reactor create(ReactorConfig config, Recovery start, JournalWriter journal, long epoch) {
    var sender = new CommandSender(config.name(), config.process(), links(config), epoch);
    return new Reactor(config, start, sender, services.apply(journal));
  }

  synchronized void add(Reactor reactor) {
    raised.values().forEach(reactor.agentAlarms()::put);
    byName.put(reactor.name(), reactor);
  }

  Optional<Reactor> remove(String name) {
    return Optional.ofNullable(byName.remove(name));
  }

  Optional<Reactor> find(String name) {
    return Optional.ofNullable(byName.get(name));
  }

  /** In the agent file's order. */
  List<Reactor> all() {
    return file.reactors().stream().flatMap(config -> find(config.name()).stream()).toList();
  }

  synchronized void raise(AlarmCondition condition) {
    raised.put(condition.id(), condition);
    byName.values().forEach(it -> it.agentAlarms().put(condition));
  }

  synchronized void clear(AlarmCondition condition) {
    raised.remove(condition.id());
    byName.values().forEach(it -> it.agentAlarms().remove(condition));
  }

  /** Raises these in place of all others of their kind. */
  synchronized void replace(AlarmKind kind, List<AlarmCondition> conditions) {
    raised.values().stream()
        .filter(it -> it.kind() == kind && !conditions.contains(it))
        .toList()
        .forEach(this::clear);
    conditions.forEach(this::raise);
  }
}
