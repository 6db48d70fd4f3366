package org.feedpilot.engine.training;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.process.Bioprocess;

/** The ways to learn a policy. */
public enum Method {
  /**
   * Calibrates the process file's kinetics, and learns what they miss. With a balance and no
   * kinetics, it learns the rates.
   */
  HYBRID,
  /** Learns a dynamic Bayesian network from the batches alone. */
  DBN,
  /** The paper's algorithm, to compare with. */
  PUBLISHED,
  /** Hybrid on the balance alone, even if the process file has kinetics too. */
  BALANCE;

  /** The method with this name, in any letter case. */
  public static Method named(String name) {
    List<String> names = Stream.of(values()).map(Method::toString).toList();
    if (!names.contains(name.toLowerCase(Locale.ROOT))) {
      throw new InputException(
          "There is no method " + Documents.quote(name) + ". " + Spelling.hint(name, names));
    }
    return valueOf(name.toUpperCase(Locale.ROOT));
  }

  /** Hybrid if the process has kinetics or a balance, else dbn. */
  public static Method bestFor(Bioprocess process) {
    return process.kinetics().isPresent() || process.balance().isPresent() ? HYBRID : DBN;
  }

  /** Whether it calibrates rate equations, be they the process file's or learnt ones. */
  public boolean isHybrid() {
    return this == HYBRID || this == BALANCE;
  }

  /** Whether it learns this process's rates from its balance. */
  public boolean learnsRates(Bioprocess process) {
    return process.balance().isPresent()
        && (this == BALANCE || (this == HYBRID && process.kinetics().isEmpty()));
  }

  /** The process as this method learns from it. */
  public Bioprocess view(Bioprocess process) {
    if (this != BALANCE) {
      return process;
    }
    if (process.balance().isEmpty()) {
      throw new InputException(
          "The balance method needs a balance, and the process %s has none. Add one to its file, or use --method %s."
              .formatted(process.name(), bestFor(process)));
    }
    return process.withoutKinetics();
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
