package org.feedpilot.engine.importer.table;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.function.Consumer;
import org.apache.commons.io.IOUtils;
import org.feedpilot.engine.document.InputException;

/** Opens a file by what it holds, whatever its name says. */
public final class TableFile {
  private static final String ZIP = "504b0304";
  private static final String OFFICE_BINARY = "d0cf11e0";

  private TableFile() {}

  /** Hands each table of the file to the reader. A table is of no use once the reader returns. */
  public static void read(Path file, Dialect dialect, Consumer<String> notes, Consumer<Table> use) {
    try {
      if (Files.isDirectory(file)) {
        throw new InputException(file + ": this is a folder. Name a file.");
      }
      if (Files.isRegularFile(file)) {
        read(file, file, dialect, notes, use);
        return;
      }
      Path copy = Files.createTempFile("feedpilot", ".table"); // a pipe can be read only once
      try (InputStream in = Files.newInputStream(file);
          OutputStream out = Files.newOutputStream(copy)) {
        IOUtils.copyLarge(in, out, 0, FileLimits.FILE_BYTES + 1);
        read(file, copy, dialect, notes, use);
      } finally {
        Files.delete(copy);
      }
    } catch (NoSuchFileException e) {
      throw new InputException(file + ": no such file or folder. Check the path.", e);
    } catch (AccessDeniedException e) {
      throw new InputException(file + ": it cannot be read. Check its permissions.", e);
    } catch (IOException | UncheckedIOException e) {
      throw new InputException(file + ": it cannot be read: " + e.getMessage(), e);
    }
  }

  private static void read(
      Path file, Path content, Dialect dialect, Consumer<String> notes, Consumer<Table> use)
      throws IOException {
    if (Files.size(content) > FileLimits.FILE_BYTES) {
      throw new InputException(
          "%s: it is larger than the limit of %s MB. Export fewer columns, or a longer interval."
              .formatted(file, FileLimits.FILE_BYTES / FileLimits.MEGABYTE));
    }
    switch (signature(content)) {
      case ZIP -> Workbook.read(file, content, use);
      case OFFICE_BINARY ->
          throw new InputException(
              file + ": this is an old or password-protected workbook. Save it as xlsx or CSV.");
      default -> DelimitedText.read(file, content, dialect, notes, use);
    }
  }

  /** The first four bytes, in hexadecimal. */
  static String signature(Path content) throws IOException {
    try (InputStream in = Files.newInputStream(content)) {
      return HexFormat.of().formatHex(in.readNBytes(4));
    }
  }
}
