package org.feedpilot.engine.importer.draft;

/** What a column is taken for. */
public enum ColumnPart {
  TIME("time"),
  DATE("date"),
  BATCH("batch"),
  STATE("state"),
  /** The state that is the culture's volume. */
  VOLUME("volume"),
  /** An online signal that is no state. */
  MEASUREMENT("measurement"),
  /** Only as a hint: whether it is a rate, a total or a dose is then guessed. */
  FEED("feed"),
  RATE("feed rate"),
  TOTAL("feed total"),
  DOSE("dose"),
  DOSE_TOTAL("dose total"),
  /** Each batch's own concentration of a state in a feed. */
  CONTENT("feed content"),
  /** The volume that was drawn. */
  SAMPLE("sample volume"),
  UNUSED("not used");

  private final String label;

  ColumnPart(String label) {
    this.label = label;
  }

  public String label() {
    return label;
  }

  public boolean isFeed() {
    return this == FEED || this == RATE || this == TOTAL || isDose();
  }

  public boolean isDose() {
    return this == DOSE || this == DOSE_TOTAL;
  }

  public boolean isState() {
    return this == STATE || this == VOLUME;
  }
}
