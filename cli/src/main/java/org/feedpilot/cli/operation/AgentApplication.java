package org.feedpilot.cli.operation;

import java.io.PrintWriter;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.console.Console;
import org.feedpilot.agent.notification.Notifier;
import org.feedpilot.agent.refit.RefitService;
import org.feedpilot.agent.runtime.Agent;

/** An agent with its refit service, its notifications and its console. */
public final class AgentApplication implements AutoCloseable {
  private final ShutdownList closers = new ShutdownList();
  private final Agent agent;
  private final Console console;

  /** Starts everything but the links, so that a bad section is found before any connection. */
  public AgentApplication(AgentFile file, PrintWriter err) {
    agent = Agent.open(file);
    closers.push(agent::close);
    try {
      RefitService refits = RefitService.attach(agent);
      closers.push(refits::close);
      refits.onMessage(err::println);
      closers.push(Notifier.attach(agent, refits)::close);
      console = Console.start(agent, refits);
      closers.push(console::close);
      err.flush();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  public Agent agent() {
    return agent;
  }

  public Console console() {
    return console;
  }

  @Override
  public void close() {
    closers.close();
  }
}
