package org.feedpilot.engine.importer;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedpilot.engine.document.InputException;

/** Finds the tables among the files and folders that a user named. */
public final class DataFiles {
  private static final int MOST_FILES = 20_000;
  private static final String TABLE = "(?is).*\\.(csv|tsv|tab|txt|dat|xlsx|xlsm|xls|ods)";

  private DataFiles() {}

  /**
   * Each file once, in an order that does not depend on the order given. Of a folder, at any depth,
   * only files with a table's extension are taken; {@code passedOver} gets the others.
   */
  public static List<Path> under(List<Path> paths, Consumer<Path> passedOver) {
    var files = new TreeMap<Path, Path>();
    for (Path path : paths.stream().sorted().toList()) {
      if (!Files.isDirectory(path)) {
        files.putIfAbsent(identity(path), path);
        continue;
      }
      for (Path file : contents(path)) {
        if (isTable(path.relativize(file))) {
          files.putIfAbsent(identity(file), file);
        } else {
          passedOver.accept(file);
        }
      }
    }
    return List.copyOf(files.values());
  }

  /**
   * Whether a file at this path inside a folder is read: it is named as a table, and not hidden.
   */
  public static boolean isTable(Path relative) {
    return isNamedAsTable(relative) && !isHidden(relative);
  }

  /** The whole path, with / between its parts. */
  public static String fullName(Path file) {
    return file.toAbsolutePath().normalize().toString().replace(File.separatorChar, '/');
  }

  /** Whether these are the last parts of a {@link #fullName}. */
  public static boolean endsWith(String fullName, String parts) {
    return fullName.equals(parts) || fullName.endsWith("/" + parts);
  }

  /** For each file, the fewest last parts of its path that no other has. */
  public static Map<Path, String> shortNames(List<Path> files) {
    var names = new HashMap<Path, String>();
    List<Path> left = files;
    for (int parts = 1; !left.isEmpty(); parts++) {
      int count = parts;
      Map<String, List<Path>> byEnd =
          left.stream().collect(Collectors.groupingBy(file -> lastParts(file, count)));
      byEnd.forEach((end, alike) -> alike.forEach(file -> names.put(file, end)));
      left =
          byEnd.entrySet().stream()
              .filter(
                  it ->
                      it.getValue().size() > 1
                          && !it.getKey().equals(fullName(it.getValue().get(0))))
              .flatMap(it -> it.getValue().stream())
              .toList();
    }
    return names;
  }

  private static String lastParts(Path file, int count) {
    List<String> parts = List.of(fullName(file).split("/", -1));
    return String.join("/", parts.subList(Math.max(0, parts.size() - count), parts.size()));
  }

  static boolean isNamedAsTable(Path file) {
    return file.toString().matches(TABLE);
  }

  /** Also the lock files that spreadsheets leave beside an open workbook. */
  private static boolean isHidden(Path relative) {
    return relative.toString().matches("(?s)(.*[/\\\\])?(\\.|~\\$|__MACOSX).*");
  }

  private static Path identity(Path file) {
    try {
      return file.toRealPath();
    } catch (IOException absent) {
      return file.toAbsolutePath(); // reading it says what is wrong
    }
  }

  private static List<Path> contents(Path folder) {
    try (Stream<Path> tree = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      List<Path> files = tree.filter(Files::isRegularFile).limit(MOST_FILES + 1).sorted().toList();
      if (files.size() > MOST_FILES) {
        throw new InputException(
            "%s: it holds more than %s files. Name the batches' own folder."
                .formatted(folder, MOST_FILES));
      }
      return files;
    } catch (IOException | UncheckedIOException e) {
      throw new InputException(
          folder + ": it cannot be listed (" + e.getMessage() + "). Name its files instead.", e);
    }
  }
}
