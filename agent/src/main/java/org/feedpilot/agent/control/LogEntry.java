package org.feedpilot.agent.control;

import org.feedpilot.engine.process.Action;

/**
 * Something that was drawn from a batch or given to it, other than by a rate's own pump.
 *
 * @param name the action or the liquid; empty for a sample
 */
public record LogEntry(Kind kind, String name, double hours, double value, Source source) {
  /** What an entry records, and so what its value is. */
  public enum Kind {
    /** The volume that was drawn. */
    SAMPLE,
    /** The amount of a dose. 0 says that it was left out. */
    DOSE,
    /** A rate or setting that was set by hand, and holds until the next. */
    RATE,
    /** An amount of a continuous feed that was added at once, in its unit times hours. */
    SHOT,
    /** The volume of a liquid that the process does not name. Only the guard counts it. */
    LIQUID
  }

  /** Who says so. */
  public enum Source {
    OPERATOR,
    /** The agent has metered it. */
    PUMP,
    /** Nobody: it is what the recipe gives, or what an assay implies. */
    PRESUMED
  }

  public static LogEntry sample(double hours, double volume, Source source) {
    return new LogEntry(Kind.SAMPLE, "", hours, volume, source);
  }

  /** A dose's amount, or any other action's new value. */
  public static LogEntry of(Action action, double hours, double value, Source source) {
    return new LogEntry(action.dose() ? Kind.DOSE : Kind.RATE, action.name(), hours, value, source);
  }

  public LogEntry withValue(double other) {
    return new LogEntry(kind, name, hours, other, source);
  }

  boolean is(Kind otherKind, String otherName, double at) {
    return kind == otherKind && name.equals(otherName) && Math.abs(hours - at) < Assays.SAME_TIME;
  }
}
