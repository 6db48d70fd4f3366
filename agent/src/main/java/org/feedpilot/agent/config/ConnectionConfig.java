package org.feedpilot.agent.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;

/**
 * What a transport's reader needs to make a link.
 *
 * @param settings the section under the transport's name
 * @param folder the agent file's, from which relative paths count
 * @param store the agent's own folder, which may not exist yet
 */
record ConnectionConfig(
    String name, Node settings, List<ReactorConnection> reactors, Path folder, Path store) {
  /**
   * A reactor on the connection, with its tags for the transport's reader.
   *
   * @param doseRates the reactor's {@code dose_rates}
   */
  record ReactorConnection(
      String reactor, Bioprocess process, Node tags, Map<String, Node> doseRates) {
    ReactorConnection(String reactor, Bioprocess process, Node tags) {
      this(reactor, process, tags, Map.of());
    }

    /** The actions that a link can carry: all but the doses that are given by hand. */
    List<Actuator> actuators() {
      var actuators = new ArrayList<Actuator>();
      for (Action action : process.actions()) {
        Node rate = doseRates.get(action.name());
        if (!action.dose()) {
          actuators.add(
              new Actuator(
                  action.name(), action.unit(), action.min(), action.max(), Optional.empty()));
        } else if (rate != null) {
          actuators.add(
              new Actuator(
                  action.name(),
                  action.unit() + "/h",
                  0,
                  rate.positive(),
                  Optional.of(action.unit())));
        }
      }
      return actuators;
    }

    /** The entries of a {@code setpoints} or {@code read_backs} section, by action. */
    Map<String, Node> byAction(Node parent, String section) {
      Map<String, Node> entries =
          parent.entries(section, process.actions().stream().map(Action::name).toList());
      for (Action action : process.actions()) {
        Node entry = entries.get(action.name());
        if (entry != null && action.dose() && !doseRates.containsKey(action.name())) {
          throw entry.error(
              "this dose has no pump rate. Give the reactor dose_rates: {%s: RATE}, in %s/h, or leave the tag out to give it by hand."
                  .formatted(action.name(), action.unit()));
        }
      }
      return entries;
    }
  }

  /** An action as a link carries it. A dose is the rate of its pump. */
  record Actuator(String name, String unit, double min, double max, Optional<String> doseUnit) {}
}
