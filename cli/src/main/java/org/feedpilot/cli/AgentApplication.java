package org.feedpilot.cli;

import java.io.PrintWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.console.Console;
import org.feedpilot.agent.refit.RefitService;
import org.feedpilot.agent.runtime.Agent;

/** An agent with all that runs beside it. */
final class AgentApplication implements AutoCloseable {
  private final Deque<Runnable> closers = new ArrayDeque<>();
  private final Agent agent;
  private final Console console;

  /** Starts everything but the links, so that a bad section is found before any connection. */
  AgentApplication(AgentFile file, PrintWriter err) {
    agent = Agent.open(file);
    closers.push(agent::close);
    try {
      RefitService refits = RefitService.attach(agent);
      closers.push(refits::close);
      refits.tell(err::println);
      console = Console.start(agent, refits);
      closers.push(console::close);
      err.flush();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  Agent agent() {
    return agent;
  }

  Console console() {
    return console;
  }

  @Override
  public synchronized void close() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }
}
