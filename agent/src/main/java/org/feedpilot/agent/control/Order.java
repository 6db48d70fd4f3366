package org.feedpilot.agent.control;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.feedpilot.engine.process.Bioprocess;

/** What an operator can ask of a reactor. */
public sealed interface Order {
  /** Changes the mode. It also ends a stop after fencing or refused writes. */
  record SetMode(Mode mode) implements Order {}

  /**
   * In advisory mode, sends the recommendation. With no link, logs it as given.
   *
   * @param sequence of the decision that the operator saw; a different recommendation since then is
   *     refused
   */
  record Accept(long sequence) implements Order {}

  /**
   * Goes to manual mode with these values, and pumps any dose among them. A rate that is left out
   * keeps its value.
   */
  record SetFeed(Map<String, Double> values) implements Order {}

  /**
   * A lab result, and the batch hour when its sample was drawn. It may come after the harvest.
   *
   * @param verified whether the operator has confirmed it, even if it is implausible. A verified
   *     volume outranks the gauge
   */
  record Assay(String variable, double value, double hours, boolean verified) implements Order {
    public Assay(String variable, double value, double hours) {
      this(variable, value, hours, false);
    }
  }

  /** Takes back the lab result of a sample. */
  record VoidAssay(String variable, double hours) implements Order {}

  /**
   * A sample and its assays, by state. They join or correct those of a sample at the same hour.
   *
   * @param volume what was drawn, if not the vessel's usual sample
   * @param replaces the hour at which it was entered before, if that was wrong
   */
  record Sample(
      double hours,
      Map<String, Double> values,
      OptionalDouble volume,
      OptionalDouble replaces,
      boolean verified)
      implements Order {
    public Sample(double hours, Map<String, Double> values) {
      this(hours, values, OptionalDouble.empty(), OptionalDouble.empty(), false);
    }

    /** The results to enter, once any of the hour that it replaces are taken back. */
    public List<Assays.Result> results(Bioprocess process, Assays before) {
      var all = new LinkedHashMap<Integer, Double>();
      replaces.ifPresent(
          old -> before.at(old).forEach(result -> all.put(result.state(), result.value())));
      values.forEach((name, value) -> all.put(process.stateIndex(name), value));
      return all.entrySet().stream()
          .map(it -> new Assays.Result(it.getKey(), hours, it.getValue()))
          .toList();
    }
  }

  /**
   * What was really given by hand, by action: a dose's amount or, with no link, a rate from then
   * on.
   */
  record Give(double hours, Map<String, Double> values, OptionalDouble replaces, boolean verified)
      implements Order {
    public Give(double hours, Map<String, Double> values) {
      this(hours, values, OptionalDouble.empty(), false);
    }
  }

  /** An addition by hand: a {@link LogEntry.Kind#SHOT} or a {@link LogEntry.Kind#LIQUID}. */
  record Add(LogEntry.Kind kind, String name, double hours, double value, OptionalDouble replaces)
      implements Order {}

  /** Takes back an entry of the log. A sample takes its assays with it. */
  record VoidEntry(LogEntry.Kind kind, String name, double hours) implements Order {}

  /** An order for the agent's own account of batches, where the plant gives none. */
  sealed interface Timing extends Order {}

  /** Starts a batch, which may be so many hours old already. */
  record Start(String batch, double hours) implements Timing {}

  /** Ends the batch. */
  record End(boolean complete) implements Timing {}

  /** Sets the agent's own batch clock forward. */
  record SetClock(double hours) implements Timing {}

  /** Says how much of each of these actions the batch has really had. */
  record SetTotal(Map<String, Double> values) implements Order {}

  /** Acknowledges an alarm by its id. */
  record Acknowledge(String alarm) implements Order {}
}
