package org.feedpilot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.List;
import org.feedpilot.agent.refit.ChildJvm;
import org.feedpilot.cli.advice.AdviseCommand;
import org.feedpilot.cli.learning.DataCommand;
import org.feedpilot.cli.learning.DesignCommand;
import org.feedpilot.cli.learning.ExplainCommand;
import org.feedpilot.cli.learning.InitCommand;
import org.feedpilot.cli.learning.TrainCommand;
import org.feedpilot.cli.learning.ValidateCommand;
import org.feedpilot.cli.operation.CheckCommand;
import org.feedpilot.cli.operation.CredentialCommand;
import org.feedpilot.cli.operation.DecideCommand;
import org.feedpilot.cli.operation.JournalCommand;
import org.feedpilot.cli.operation.PolicyCommand;
import org.feedpilot.cli.operation.RunCommand;
import org.feedpilot.cli.simulation.DemoCommand;
import org.feedpilot.cli.simulation.SandboxCommand;
import org.feedpilot.cli.simulation.SimulateCommand;
import org.feedpilot.cli.study.StudyCommand;
import org.feedpilot.cli.workbench.WorkbenchCommand;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.training.Method;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The program. It exits with 0 on success, 2 on bad input or usage, and 1 otherwise. */
@Command(
    name = "feedpilot",
    description = "Learns a feeding policy from past batches and runs it beside the bioreactor.",
    mixinStandardHelpOptions = true,
    versionProvider = Feedpilot.VersionProvider.class,
    scope = ScopeType.INHERIT,
    subcommands = {
      WorkbenchCommand.class,
      DemoCommand.class,
      InitCommand.class,
      DataCommand.class,
      TrainCommand.class,
      ValidateCommand.class,
      DesignCommand.class,
      AdviseCommand.class,
      ExplainCommand.class,
      SimulateCommand.class,
      StudyCommand.class,
      DecideCommand.class,
      SandboxCommand.class,
      CheckCommand.class,
      RunCommand.class,
      CredentialCommand.class,
      PolicyCommand.class,
      JournalCommand.class
    })
public final class Feedpilot {
  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Show stack traces, the libraries' logs and training's diagnostics.")
  private boolean verbose;

  private Feedpilot() {}

  /** For the workbench, which runs commands in a child process. */
  @Option(names = "--end-with-parent", hidden = true)
  void endWithParent(boolean given) {
    if (given) {
      ChildJvm.bindToParent();
    }
  }

  /** Runs one command and exits. */
  public static void main(String[] args) {
    if (List.of(args).contains("--verbose")) {
      System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "info");
    }
    var out = new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true);
    var err = new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true);
    System.exit(run(out, err, args));
  }

  static int run(PrintWriter out, PrintWriter err, String... args) {
    var program = new Feedpilot();
    try {
      return new CommandLine(program)
          .setOut(out)
          .setErr(err)
          .setExpandAtFiles(false)
          .setCaseInsensitiveEnumValuesAllowed(true)
          .registerConverter(Method.class, Method::named)
          .setParameterExceptionHandler((error, unused) -> usageError(error, err))
          .setExecutionExceptionHandler((failure, command, parsed) -> program.failed(failure, err))
          .execute(args);
    } catch (OutOfMemoryError e) {
      err.println("feedpilot: out of memory. Give Java more, as in JAVA_OPTS=-Xmx2g.");
      return ExitCode.SOFTWARE;
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int usageError(ParameterException error, PrintWriter err) {
    Throwable reason = error.getCause() instanceof InputException cause ? cause : error;
    err.println("feedpilot: " + reason.getMessage());
    UnmatchedArgumentException.printSuggestions(error, err);
    err.println("See '" + error.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    return ExitCode.USAGE;
  }

  private int failed(Exception failure, PrintWriter err) {
    err.println("feedpilot: " + requireNonNullElse(failure.getMessage(), failure.toString()));
    if (verbose) {
      failure.printStackTrace(err);
    }
    return failure instanceof InputException ? ExitCode.USAGE : ExitCode.SOFTWARE;
  }

  static final class VersionProvider implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Feedpilot.class.getPackage().getImplementationVersion();
      return new String[] {"feedpilot " + requireNonNullElse(version, "(unpackaged)")};
    }
  }
}
