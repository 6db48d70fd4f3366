package org.feedpilot.agent.runtime;

import java.util.List;
import java.util.function.Consumer;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Link;

/** A link that only hands each command on. */
record QueueLink(Consumer<Command> receiver) implements Link {
  @Override
  public void send(String name, Command command) {
    receiver.accept(command);
  }

  @Override
  public void start(Listener listener) {}

  @Override
  public long dropped() {
    return 0;
  }

  @Override
  public List<CheckResult> check() {
    return List.of();
  }

  @Override
  public void close() {}
}
