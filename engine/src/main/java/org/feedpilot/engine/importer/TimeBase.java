package org.feedpilot.engine.importer;

/** What a table's times count from. Elapsed times are kept in hours, the others in seconds. */
enum TimeBase {
  /** From the start of the batch. */
  ELAPSED,
  /** From 1970, on a wall clock whose zone is not known. */
  LOCAL,
  /** From 1970. */
  UTC
}
