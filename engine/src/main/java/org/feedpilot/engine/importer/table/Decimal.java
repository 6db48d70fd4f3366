package org.feedpilot.engine.importer.table;

/** The mark between a number's whole part and its fraction. The other one groups thousands. */
public enum Decimal {
  POINT('.', ','),
  COMMA(',', '.');

  final char mark;
  final char grouping;

  Decimal(char mark, char grouping) {
    this.mark = mark;
    this.grouping = grouping;
  }
}
