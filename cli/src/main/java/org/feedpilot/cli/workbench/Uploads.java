package org.feedpilot.cli.workbench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.javalin.http.ContentTooLargeResponse;
import io.javalin.http.NotFoundResponse;
import io.javalin.http.UnsupportedMediaTypeResponse;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.input.BoundedInputStream;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.importer.DataFiles;

/** Takes files into the workbench's folder, within limits, and out of it. */
record Uploads(WorkbenchFolder folder) {
  static final int MAX_FILES = 500;
  static final int MAX_FILE_MB = 100;
  static final int MAX_TOTAL_MB = 1000;

  private static final long MEGABYTE = 1 << 20;

  /** Every common file system takes a path so long, with room for the folder's own. */
  private static final int MAX_NAME_BYTES = 200;

  /** What a file's name may not hold on Windows or elsewhere, or could use to disguise itself. */
  private static final Pattern FORBIDDEN = Pattern.compile("[\\p{C}<>:\"|?*]");

  private static final Pattern DEVICE =
      Pattern.compile("(?i)^(?=(con|prn|aux|nul|com\\d|lpt\\d)(\\.|$))");

  /**
   * Stores a whole file or nothing. The name may have folders, which often tell batches apart. A
   * file of the same name is set aside.
   *
   * @return whether it replaced one
   */
  boolean store(String name, long length, InputStream content) throws IOException {
    Path target = place(name, (double) length);
    Path scratch = folder.scratch();
    try {
      Path part = scratch.resolve("upload");
      if (Files.copy(
              BoundedInputStream.builder().setInputStream(content).setMaxCount(length).get(), part)
          != length) {
        throw new InputException(Documents.quote(name) + " did not arrive whole. Add it again.");
      }
      Files.createDirectories(target.getParent());
      boolean replaces = Files.exists(target, LinkOption.NOFOLLOW_LINKS);
      if (replaces) {
        folder.setAside(List.of(target));
      }
      Files.move(part, target, ATOMIC_MOVE);
      return replaces;
    } finally {
      WorkbenchFolder.delete(scratch);
    }
  }

  /** Where a file of this name and size would go. It refuses one that may not be stored. */
  Path place(String name, double bytes) throws IOException {
    Path target = target(name);
    requireRoom(name, target, bytes);
    requireNoClash(name, target);
    folder.requireInside(requireNonNull(target.getParent()));
    return target;
  }

  /** Sets aside one of the folder's tables, by the name that the pages show. */
  void remove(String name) throws IOException {
    List<Path> named =
        folder.tables().stream().filter(file -> folder.name(file).equals(name)).toList();
    if (named.isEmpty()) {
      throw new NotFoundResponse("There is no file " + Documents.quote(name) + ".");
    }
    folder.setAside(named);
  }

  private Path target(String name) {
    String safe =
        Stream.of(name.split("[/\\\\]", 0))
            .map(
                part -> FORBIDDEN.matcher(part).replaceAll("_").strip().replaceFirst("[. ]++$", ""))
            .filter(part -> !part.isEmpty())
            .map(part -> DEVICE.matcher(part).replaceFirst("_"))
            .collect(joining("/"));
    Path relative = spelled(safe);
    if (relative.toString().getBytes(UTF_8).length > MAX_NAME_BYTES) {
      throw new InputException(Documents.quote(name) + ": this name is too long. Shorten it.");
    }
    if (!DataFiles.isTable(relative)) {
      throw new UnsupportedMediaTypeResponse(
          Documents.quote(name)
              + " is hidden, or is not a spreadsheet. Add CSV, TSV or xlsx files.");
    }
    Path earlier = folder.root().resolve(relative);
    return folder.tables().contains(earlier)
        ? earlier
        : folder.file(WorkbenchFolder.UPLOADS).resolve(relative);
  }

  /** Where the system's locale cannot name a character, its number stands in. */
  private static Path spelled(String name) {
    try {
      return Path.of(name);
    } catch (InvalidPathException e) {
      return Path.of(
          name.codePoints()
              .mapToObj(c -> c < 128 ? Character.toString(c) : "u%04x".formatted(c))
              .collect(joining()));
    }
  }

  /** A file must not take the place of a folder with all its batches, nor lie below a file. */
  private static void requireNoClash(String name, Path target) {
    if (Files.isDirectory(target)
        || Stream.iterate(target.getParent(), Objects::nonNull, Path::getParent)
            .anyMatch(Files::isRegularFile)) {
      throw new InputException(
          Documents.quote(name)
              + " was not added: a file and a folder would have the same name. Rename one.");
    }
  }

  private void requireRoom(String name, Path target, double length) {
    List<Path> others = folder.tables().stream().filter(file -> !file.equals(target)).toList();
    double total = length + others.stream().mapToLong(file -> file.toFile().length()).sum();
    String refused = Documents.quote(name) + " was not added: ";
    if (length > MAX_FILE_MB * MEGABYTE) {
      throw new ContentTooLargeResponse(
          refused + "a file may have " + MAX_FILE_MB + " MB. Export fewer rows or columns.");
    } else if (others.size() >= MAX_FILES) {
      throw new ContentTooLargeResponse(
          refused + "the workbench holds " + MAX_FILES + " files at most. Remove some.");
    } else if (total > MAX_TOTAL_MB * MEGABYTE) {
      throw new ContentTooLargeResponse(
          refused + "all files together may have " + MAX_TOTAL_MB + " MB. Remove some.");
    }
  }
}
