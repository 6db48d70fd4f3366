package org.feedpilot.cli.learning;

import static java.util.stream.Collectors.joining;

import java.util.stream.Stream;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/** The agent file that {@code init} writes: one reactor on OPC UA, in advisory mode. */
final class AgentDraft {
  private AgentDraft() {}

  static String of(Bioprocess process) {
    return """
        # One reactor on an OPC UA server. The address and tags are the sandbox's: put in your own,
        # and try them with `feedpilot check`. docs/agent-file.md explains every key.
        format: 1
        store: store  # the journal and the agent's key pair; paths count from this file

        connections:
          plant:
            opcua:  # for Kafka, see docs/kafka.md
              endpoint: opc.tcp://127.0.0.1:4840/feedpilot  # CHECK
              namespace: urn:feedpilot:sandbox  # CHECK: the namespace URI of the tags below
              # login: {user: feedpilot, password_env: PLANT_PASSWORD}

        reactors:
          BR1:
            process: process.yaml
            # Until this line is in, the agent follows the process's recipe:
            # policy: policy.json
            mode: advisory  # it recommends, and an operator decides
            links:
              plant:  # CHECK every tag. One in another unit is written {node: …, unit: …}.
                batch:
                  id: BR1.Batch.Id
                  state: BR1.Batch.State
                  time: BR1.Batch.Time  # hours since inoculation
                readings:  # leave out what only the lab measures
        %s
                setpoints:
        %s
                read_backs:  # what the pump really delivers
        %s
                heartbeat: {plant: BR1.Heartbeat.Plant, agent: BR1.Heartbeat.Agent}
            # Before automatic mode, set limits: see docs/commissioning.md.
            # guard:
            #   max_total: {%s: 1}
        """
        .formatted(
            tags("Sensors", process.states().stream().map(State::name)),
            tags("Setpoints", process.actions().stream().map(Action::name)),
            tags("ReadBacks", process.actions().stream().map(Action::name)),
            process.actions().get(0).name());
  }

  private static String tags(String folder, Stream<String> names) {
    return names
        .map(name -> " ".repeat(10) + name + ": BR1." + folder + "." + name)
        .collect(joining("\n"));
  }
}
