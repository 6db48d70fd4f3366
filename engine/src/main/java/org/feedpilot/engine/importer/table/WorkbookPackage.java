package org.feedpilot.engine.importer.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.feedpilot.engine.document.InputException;

/**
 * The zip of an xlsx file: whether it is within the limits, and which variant of OOXML it holds.
 */
final class WorkbookPackage {
  private static final String STRICT = "http://purl.oclc.org/ooxml/";
  private static final Pattern DATE_CELL =
      Pattern.compile("(<(?:\\w++:)?c\\s[^>]*?\\bt=[\"'])d([\"'])");
  private static final int QUOTED_D = ('=' << 24) | ('"' << 16) | ('d' << 8) | '"';
  private static final int APOSTROPHED_D = ('=' << 24) | ('\'' << 16) | ('d' << 8) | '\'';

  private boolean hasStyles;
  private boolean isStrict;
  private boolean hasDateCells;

  private WorkbookPackage() {}

  boolean hasStyles() {
    return hasStyles;
  }

  /** Whether it must be {@link #transitional} before the library can read it. */
  boolean needsRewriting() {
    return isStrict || hasDateCells;
  }

  /** Writes a copy with the namespaces of Transitional OOXML, and ISO date cells as text. */
  static void transitional(Path content, Path copy) throws IOException {
    try (var zip = new ZipFile(content.toFile());
        var out = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(copy)))) {
      out.setLevel(Deflater.BEST_SPEED);
      for (ZipEntry part : Collections.list(zip.entries())) {
        if (part.getName().matches("(?i).*\\.(xml|rels)")) {
          out.putNextEntry(new ZipEntry(part.getName()));
          try (InputStream in = zip.getInputStream(part)) {
            rewrite(in, out);
          }
        }
      }
    }
  }

  /** Block by block, each cut before a tag. Latin-1 keeps every byte as it is. */
  private static void rewrite(InputStream in, OutputStream out) throws IOException {
    String rest = "";
    for (boolean more = true; more; ) {
      byte[] block = in.readNBytes(1 << 16);
      more = block.length > 0;
      String text = rest + new String(block, ISO_8859_1);
      int end = more && text.lastIndexOf('<') > 0 ? text.lastIndexOf('<') : text.length();
      rest = text.substring(end);
      String whole =
          text.substring(0, end)
              .replace(
                  STRICT + "officeDocument/",
                  "http://schemas.openxmlformats.org/officeDocument/2006/")
              .replace(
                  STRICT + "spreadsheetml/",
                  "http://schemas.openxmlformats.org/spreadsheetml/2006/");
      out.write(DATE_CELL.matcher(whole).replaceAll("$1str$2").getBytes(ISO_8859_1));
    }
  }

  /** Expands every part once and keeps nothing, as the sizes that a zip declares may be wrong. */
  static WorkbookPackage examine(Path file, Path content) throws IOException {
    var found = new WorkbookPackage();
    try (var zip = new ZipFile(content.toFile())) {
      require(zip.size() <= FileLimits.WORKBOOK_PARTS, file, FileLimits.WORKBOOK_PARTS + " parts");
      long room = FileLimits.FILE_BYTES;
      for (ZipEntry part : Collections.list(zip.entries())) {
        boolean isSheet = part.getName().matches("(?i).*worksheets/[^/]*\\.xml");
        boolean isHeld = part.getName().matches("(?i).*(strings|styles|workbook|types]).*|.*rels");
        long most = isHeld ? Math.min(room, FileLimits.PART_BYTES) : room;
        String limit =
            most < room
                ? FileLimits.PART_BYTES / FileLimits.MEGABYTE + " MB of texts or styles"
                : FileLimits.FILE_BYTES / FileLimits.MEGABYTE + " MB";
        require(part.getSize() <= most, file, limit);
        try (InputStream in = zip.getInputStream(part)) {
          room -= found.expandedSize(in, most, isSheet, file);
        }
        require(room >= 0, file, limit);
        found.hasStyles |= part.getName().matches("(?i)(xl/)?styles\\d*\\.xml");
        if (part.getName().matches("(?i).*workbook\\.xml\\.rels")) {
          try (InputStream in = zip.getInputStream(part)) {
            found.isStrict |= new String(in.readAllBytes(), ISO_8859_1).contains(STRICT);
          }
        }
      }
    }
    return found;
  }

  private long expandedSize(InputStream in, long most, boolean isSheet, Path file)
      throws IOException {
    byte[] block = new byte[1 << 16];
    long size = 0;
    long rowStart = 0;
    int recent = 0;
    for (int count = in.read(block); count > 0; count = in.read(block)) {
      for (int i = 0; isSheet && i < count; i++) {
        recent = (recent << 8) | (block[i] & 0xFF);
        if ((recent & 0xFFFFFF) == (('r' << 16) | ('o' << 8) | 'w')) {
          rowStart = size + i;
        }
        hasDateCells |= recent == QUOTED_D || recent == APOSTROPHED_D;
      }
      size += count;
      require(size <= most, file, most / FileLimits.MEGABYTE + " MB in one part");
      require(
          !isSheet || size - rowStart <= FileLimits.WORKBOOK_ROW_BYTES, file, "1 MB in one row");
    }
    return size;
  }

  static void require(boolean within, Path file, String limit) {
    if (!within) {
      throw new InputException(
          file + ": the workbook expands past the limit of " + limit + ". Save its data as CSV.");
    }
  }
}
