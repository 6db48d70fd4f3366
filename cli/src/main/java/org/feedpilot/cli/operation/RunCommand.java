package org.feedpilot.cli.operation;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.document.InputException;
import org.sqlite.SQLiteErrorCode;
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

  /**
   * Distinguishes a transient failure of the store from a store that the user must replace. Only
   * the second is bad input, after which a supervisor does not start the agent again.
   */
  private AgentApplication open(AgentFile file) {
    try {
      return new AgentApplication(file, err());
    } catch (InputException e) {
      Throwable cause = e.getCause();
      if (cause instanceof SQLException sql && cure(sql).isPresent()) {
        String text = file.store() + ": the journal cannot be opened: " + sql.getMessage();
        throw new IllegalStateException(text + ". " + cure(sql).orElseThrow(), e);
      }
      boolean temporary =
          cause instanceof IOException
              || cause instanceof TimeoutException
              || cause instanceof ExecutionException;
      throw temporary ? new IllegalStateException(e.getMessage(), e) : e;
    }
  }

  private static Optional<String> cure(SQLException failure) {
    return switch (SQLiteErrorCode.getErrorCode(failure.getErrorCode())) {
      case SQLITE_BUSY, SQLITE_LOCKED, SQLITE_PROTOCOL ->
          Optional.of("Another program is writing to it. Close that program, or wait for it.");
      case SQLITE_FULL -> Optional.of("Free some disk space.");
      case SQLITE_IOERR -> Optional.of("Check that the disk works and has free space.");
      case SQLITE_PERM, SQLITE_READONLY, SQLITE_CANTOPEN ->
          Optional.of("Check that the disk is writable, and that this user may write the store.");
      case SQLITE_NOMEM -> Optional.of("Free some memory.");
      default -> Optional.empty();
    };
  }
}
