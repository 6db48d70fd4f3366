package org.feedpilot.cli.operation;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.feedpilot.engine.document.InputException;
import org.sqlite.SQLiteErrorCode;

/**
 * Distinguishes a transient failure of the store from a store that the user must replace. Only the
 * second is bad input, after which a supervisor does not start the agent again.
 */
final class StoreFailure {

  private StoreFailure() {}

  /** What to throw for a failure that came after the user's files were read. */
  static RuntimeException classify(InputException failure, Path store) {
    Throwable cause = failure.getCause();
    if (cause instanceof SQLException sql) {
      Optional<String> cure = cure(sql.getErrorCode());
      if (cure.isPresent()) {
        String text = store + ": the journal cannot be opened: " + sql.getMessage();
        return new IllegalStateException(text + ". " + cure.get(), failure);
      }
    }
    boolean temporary =
        cause instanceof IOException
            || cause instanceof TimeoutException
            || cause instanceof ExecutionException;
    return temporary ? new IllegalStateException(failure.getMessage(), failure) : failure;
  }

  private static Optional<String> cure(int code) {
    return switch (SQLiteErrorCode.getErrorCode(code)) {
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
