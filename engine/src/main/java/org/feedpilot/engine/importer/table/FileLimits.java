package org.feedpilot.engine.importer.table;

/** What one file may hold. Within these, reading needs a small and fixed amount of memory. */
final class FileLimits {
  static final int MEGABYTE = 1 << 20;

  /** A file on disk, and a workbook once expanded. */
  static final long FILE_BYTES = 512L * MEGABYTE;

  /** A part of a workbook that is held whole, such as its shared texts. */
  static final long PART_BYTES = 32L * MEGABYTE;

  static final int WORKBOOK_PARTS = 10_000;
  static final int WORKBOOK_ROW_BYTES = MEGABYTE;
  static final int SECTIONS = 1000;
  static final int ROWS = 5_000_000;
  static final int COLUMNS = 16_384;
  static final int LINE_CHARACTERS = 256 * 1024;

  /** The cells held at once while looking for the header. */
  static final int TOP_CELLS = 500_000;

  private FileLimits() {}
}
