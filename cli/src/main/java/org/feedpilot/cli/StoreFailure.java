package org.feedpilot.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.feedpilot.engine.document.InputException;

/**
 * Tells a store that cannot be used for now from one that the user must replace. Only the second is
 * bad input, after which a supervisor does not start the agent again.
 */
final class StoreFailure {
  // SQLite's primary result codes.
  private static final int PERM = 3;
  private static final int BUSY = 5;
  private static final int LOCKED = 6;
  private static final int NOMEM = 7;
  private static final int READONLY = 8;
  private static final int IOERR = 10;
  private static final int FULL = 13;
  private static final int CANTOPEN = 14;
  private static final int PROTOCOL = 15;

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
    boolean passing =
        cause instanceof IOException
            || cause instanceof TimeoutException
            || cause instanceof ExecutionException;
    return passing ? new IllegalStateException(failure.getMessage(), failure) : failure;
  }

  private static Optional<String> cure(int code) {
    return switch (code) {
      case BUSY, LOCKED, PROTOCOL ->
          Optional.of("Another program is writing to it. Close that program, or wait for it.");
      case FULL -> Optional.of("Free some disk space.");
      case IOERR -> Optional.of("Check that the disk works and has free space.");
      case PERM, READONLY, CANTOPEN ->
          Optional.of("Check that the disk is writable, and that this user may write the store.");
      case NOMEM -> Optional.of("Free some memory.");
      default -> Optional.empty();
    };
  }
}
