package org.feedpilot.cli.operation;

import java.nio.file.Path;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.document.InputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "run", description = "Run the agent beside the plant, until it is stopped.")
public final class RunCommand extends Subcommand implements Runnable {

  @Option(names = "--config", required = true, paramLabel = "FILE", description = "Agent file.")
  private Path config;

  @Override
  public void run() {
    AgentFile file = AgentFile.read(config);
    var log = new AgentLog();
    try (var application = open(file)) {
      Runtime.getRuntime().addShutdownHook(new Thread(application::close, "shutdown"));
      application.agent().observe(log);
      application.agent().connect();
      err().println("The agent is running, with its journal in " + file.store() + ".");
      err().println("The console is at " + application.console().url());
      log.printTo(err());
    }
  }

  private AgentApplication open(AgentFile file) {
    try {
      return new AgentApplication(file, err());
    } catch (InputException e) {
      throw StoreFailure.classify(e, file.store());
    }
  }
}
