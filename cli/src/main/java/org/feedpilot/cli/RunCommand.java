package org.feedpilot.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.engine.document.InputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "run", description = "Run the agent beside the plant, until it is stopped.")
final class RunCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(names = "--config", required = true, paramLabel = "FILE", description = "Agent file.")
  private Path config;

  @Override
  public Integer call() {
    PrintWriter err = spec.commandLine().getErr();
    AgentFile file = AgentFile.read(config);
    var commentary = new AgentLog();
    try (var station = open(file, err)) {
      Runtime.getRuntime().addShutdownHook(new Thread(station::close, "shutdown"));
      station.agent().observe(commentary);
      station.agent().connect();
      err.println("The agent is running, with its journal in " + file.store() + ".");
      err.println("The console is at " + station.console().url());
      commentary.printTo(err);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return ExitCode.OK;
  }

  private static AgentApplication open(AgentFile file, PrintWriter err) {
    try {
      return new AgentApplication(file, err);
    } catch (InputException e) {
      throw StoreFailure.classify(e, file.store());
    }
  }
}
