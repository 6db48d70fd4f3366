package org.feedpilot.cli.workbench;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.apache.commons.io.function.Uncheck;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.importer.DataFiles;

/** The workbench's folder: what lies where. One workbench at a time may use it. */
record WorkbenchFolder(Path root, FileChannel lock) implements AutoCloseable {
  static final String PROCESS = "process.yaml";
  static final String POLICY = "policy.json";
  static final String REPORT = "report.html";
  static final String TWIN = "twin.yaml";
  static final String VERDICT = "verdict.json";
  static final String DESIGN = "design.json";
  static final String ANSWERS = "workbench.json";
  static final String UPLOADS = "batches";
  static final String REACTOR = "reactor";

  /** What was removed or replaced. The importer passes over a hidden folder. */
  private static final String SET_ASIDE = ".removed";

  /** It is deleted at each start, so its name must be no one else's. */
  private static final String SCRATCH = ".feedpilot-scratch";

  /** Makes the folder if need be, and clears what a killed workbench left half done. */
  static WorkbenchFolder open(Path path) {
    try {
      Path root = (Files.isDirectory(path) ? path : Files.createDirectories(path)).toRealPath();
      var folder =
          new WorkbenchFolder(root, FileChannel.open(root.resolve(".lock"), CREATE, WRITE));
      if (!folder.takeLock()) {
        folder.close();
        throw new InputException(
            path + ": another workbench is using it. Stop that one, or name another folder.");
      }
      delete(root.resolve(SCRATCH));
      return folder;
    } catch (IOException e) {
      throw new InputException(
          path + ": this is not a folder that can be written to. Name another.", e);
    }
  }

  private boolean takeLock() throws IOException {
    try {
      return lock.tryLock() != null;
    } catch (OverlappingFileLockException heldHere) {
      return false;
    }
  }

  Path file(String name) {
    return root.resolve(name);
  }

  boolean has(String name) {
    return Files.exists(file(name));
  }

  /** The files and folders that hold batches: the uploads, and whatever was here before. */
  List<Path> inputs() {
    try (Stream<Path> entries = Files.list(root)) {
      return entries.filter(this::holdsBatches).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private boolean holdsBatches(Path entry) {
    String name = entry.getFileName().toString();
    return Files.isDirectory(entry)
        ? !name.startsWith(".") && !name.equals(REACTOR) && !tables(List.of(entry)).isEmpty()
        : DataFiles.isTable(entry.getFileName());
  }

  /** Every table among the {@link #inputs}. */
  List<Path> tables() {
    return tables(inputs());
  }

  private static List<Path> tables(List<Path> paths) {
    return DataFiles.under(paths, passedOver -> {});
  }

  /** A file's name as the pages show it. */
  String name(Path file) {
    return root.relativize(file).toString().replace(File.separatorChar, '/');
  }

  /** A message without this folder's own path. */
  String shorten(String message) {
    return message.replace(root + File.separator, "");
  }

  /** A new folder for work under way, on the same disk. The caller deletes it. */
  Path scratch() throws IOException {
    return Files.createTempDirectory(Files.createDirectories(file(SCRATCH)), "");
  }

  /** Takes files of one folder out of use, in order, and keeps them together. */
  void setAside(List<Path> files) throws IOException {
    if (files.isEmpty()) {
      return;
    }
    requireInside(requireNonNull(files.get(0).getParent()));
    Path kept =
        Files.createTempDirectory(
            Files.createDirectories(file(SET_ASIDE)), LocalDate.now(ZoneId.systemDefault()) + "-");
    for (Path file : files) {
      Files.move(file, kept.resolve(file.getFileName()), ATOMIC_MOVE);
    }
  }

  /** Refuses a folder, existing or not, that a symbolic link puts outside this one. */
  void requireInside(Path folder) throws IOException {
    Path existing = folder;
    while (!Files.exists(existing)) {
      existing = requireNonNull(existing.getParent());
    }
    if (!existing.toRealPath().startsWith(root)) {
      throw new InputException(
          name(folder)
              + " is a link to a place outside the workbench's folder. Change its files there.");
    }
  }

  static void delete(Path folder) throws IOException {
    if (Files.exists(folder)) {
      PathUtils.deleteDirectory(folder);
    }
  }

  @Override
  public void close() {
    Uncheck.run(lock::close);
  }
}
