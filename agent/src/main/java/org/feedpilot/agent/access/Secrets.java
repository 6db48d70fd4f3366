package org.feedpilot.agent.access;

import java.util.Map;
import org.feedpilot.engine.document.Node;

/** The environment variables that the agent file may name. */
final class Secrets {
  private final Map<String, String> environment;

  Secrets(Map<String, String> environment) {
    this.environment = environment;
  }

  String named(Node variable) {
    String value = environment.get(variable.text());
    if (value == null || value.isBlank()) {
      throw variable.error("this environment variable is not set. Set it to the secret.");
    }
    return value;
  }
}
