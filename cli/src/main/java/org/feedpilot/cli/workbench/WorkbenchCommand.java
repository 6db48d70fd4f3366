package org.feedpilot.cli.workbench;

import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.feedpilot.cli.terminal.FlagRange;
import org.feedpilot.cli.terminal.Subcommand;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
    name = "workbench",
    description = "Go from spreadsheets to a running batch, in the browser.")
public final class WorkbenchCommand extends Subcommand implements Callable<Integer> {
  @ParentCommand private Object program;

  @Parameters(
      arity = "0..1",
      paramLabel = "DIR",
      description = "Its folder, which may already hold batches (default: ./workbench).")
  private Path folder = Path.of("workbench");

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "0 takes a free one (default: 8080, if it is free).")
  private Optional<Integer> port = Optional.empty();

  @Override
  public Integer call() throws InterruptedException {
    port.ifPresent(it -> FlagRange.port("--port", it));
    try (var workbench = new Workbench(folder, port, program.getClass(), err())) {
      Runtime.getRuntime().addShutdownHook(new Thread(workbench::close, "shutdown"));
      out().println("Open the workbench: " + workbench.signInLink());
      err()
          .println("Its files are in " + folder.toAbsolutePath().normalize() + ". Ctrl-C ends it.");
      new CountDownLatch(1).await();
    }
    return ExitCode.OK;
  }
}
