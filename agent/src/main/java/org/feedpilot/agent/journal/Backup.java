package org.feedpilot.agent.journal;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.engine.document.InputException;

/** Copies a store's journal and policy versions into a new store, also while an agent runs. */
public final class Backup {
  private static final String POLICIES = "policies";

  private Backup() {}

  /** The journal is renamed into place last, so a folder that has it is a complete backup. */
  public static void write(Path store, Path target) {
    Path draft = target.resolve(Database.FILE + ".partial");
    try (Database database = Database.forReading(store)) {
      requireNew(store, target);
      Files.createDirectories(target);
      // The ledgers go first, so that they mark nothing as journalled that this copy lacks.
      if (Files.isDirectory(store.resolve(POLICIES))) {
        copy(store.resolve(POLICIES), target.resolve(POLICIES));
      }
      database.update("VACUUM INTO ?", draft.toAbsolutePath().toString());
      sync(draft);
      Files.move(draft, target.resolve(Database.FILE), ATOMIC_MOVE);
    } catch (IOException | SQLException e) {
      boolean damaged = e instanceof SQLException sql && Database.isDamage(sql);
      String cure =
          damaged
              ? "The journal in " + store + " is damaged. " + Database.CURE
              : "Remove what it holds, and check its space and permissions.";
      throw new IllegalStateException(target + ": the backup failed (" + e + "). " + cure, e);
    }
  }

  private static void requireNew(Path store, Path target) throws IOException {
    Path policies = store.resolve(POLICIES).toAbsolutePath().normalize();
    if (target.toAbsolutePath().normalize().startsWith(policies)) {
      throw new InputException(target + ": this is among what is copied. Name another folder.");
    }
    if (Files.exists(target) && (!Files.isDirectory(target) || !list(target).isEmpty())) {
      throw new InputException(target + ": a backup replaces nothing. Name a new or empty folder.");
    }
  }

  /**
   * Copies a ledger before it lists the version folders, so each version that the ledger names is
   * complete. Locks and work in progress, whose names start with a dot, are skipped.
   */
  private static void copy(Path from, Path to) throws IOException {
    Files.createDirectory(to);
    for (Path file : visible(from)) {
      if (Files.isRegularFile(file)) {
        sync(Files.copy(file, to.resolve(from.relativize(file))));
      }
    }
    for (Path folder : visible(from)) {
      if (Files.isDirectory(folder)) {
        copy(folder, to.resolve(from.relativize(folder)));
      }
    }
  }

  private static List<Path> visible(Path folder) throws IOException {
    return list(folder).stream().filter(path -> !path.toFile().getName().startsWith(".")).toList();
  }

  private static List<Path> list(Path folder) throws IOException {
    try (Stream<Path> paths = Files.list(folder)) {
      return paths.toList();
    }
  }

  private static void sync(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file, WRITE)) {
      channel.force(true);
    }
  }
}
