package org.feedpilot.cli.learning;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.function.Function;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Sensor;

/** The agent file that {@code init} writes: one reactor on OPC UA, in advisory mode. */
final class AgentDraft {
  /** How long the example rate takes for the largest dose. */
  private static final double DOSE_HOURS = 0.2;

  private AgentDraft() {}

  static String of(Bioprocess process) {
    return """
        # One reactor on an OPC UA server. The address and tags are the sandbox's: put in your own,
        # which `feedpilot check --list` suggests, and try them with `feedpilot check`.
        # To run it by hand, delete connections and links. docs/agent-file.md explains every key.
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
            mode: advisory  # it recommends, and an operator decides%s
            links:
              plant:  # CHECK every tag. One in another unit is written {node: …, unit: …}.
                batch:  # leave out what the plant does not have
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
            doseRates(process),
            lines(process.sensors(), sensor -> reading(process, sensor)),
            lines(process.actions(), AgentDraft::setpoint),
            lines(process.actions(), AgentDraft::readBack),
            process.actions().get(0).name());
  }

  private static String doseRates(Bioprocess process) {
    String rates =
        process.actions().stream()
            .filter(Action::dose)
            .map(dose -> dose.name() + ": " + Numbers.text(dose.max() / DOSE_HOURS, 2))
            .collect(joining(", "));
    return rates.isEmpty()
        ? ""
        : """

        # Doses are given by hand. To pump them, take in their tags below and this line,
        # with each pump's real rate in the dose's unit per hour:
        # dose_rates: {%s}\
    """
            .formatted(rates);
  }

  private static String reading(Bioprocess process, Sensor sensor) {
    String tag = "BR1.Sensors." + sensor.name();
    boolean assayed = process.isAssayed(process.sensorIndex(sensor.name()));
    return sensor.name()
        + ": "
        + (assayed ? "{node: " + tag + ", sampled_at: BR1.SampledAt}" : tag);
  }

  private static String setpoint(Action action) {
    return (action.dose()
            ? "# NAME: {node: BR1.Setpoints.NAME, amount: BR1.Amounts.NAME}"
            : "NAME: BR1.Setpoints.NAME")
        .replace("NAME", action.name());
  }

  private static String readBack(Action action) {
    return (action.dose()
            ? "# NAME: {node: BR1.Totals.NAME, kind: cumulative}"
            : "NAME: BR1.ReadBacks.NAME")
        .replace("NAME", action.name());
  }

  private static <T> String lines(List<T> variables, Function<T, String> line) {
    return variables.stream()
        .map(variable -> " ".repeat(10) + line.apply(variable))
        .collect(joining("\n"));
  }
}
