package org.feedpilot.agent.control;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.feedpilot.agent.control.totaliser.Totaliser;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.process.Bioprocess;

/**
 * The continuous actions whose read-back is a running total. What the batch has had is counted from
 * the total's amounts, and the monitors see its flow as they would a flow meter's.
 */
final class TotalReadBacks {
  private final Bioprocess process;
  private final Map<Integer, Totaliser> totalisers = new TreeMap<>();

  /** By action: the mean flow over the hours of the frame in hand. */
  private final Map<Integer, Double> means = new TreeMap<>();

  TotalReadBacks(Bioprocess process) {
    this.process = process;
  }

  /**
   * Takes a frame that spans these hours, and returns it with a read-back before it for each total.
   */
  List<Signal> take(List<Signal> frame, double from, double to, Supplier<double[]> setpoints) {
    List<Integer> read = new ArrayList<>();
    for (Signal signal : frame) {
      if (signal instanceof Signal.Total total) {
        int a = process.actionIndex(total.action());
        // A dose has a meter of its own.
        if (a >= 0 && !process.actions().get(a).dose()) {
          totalisers
              .computeIfAbsent(
                  a,
                  unused ->
                      new Totaliser(
                          process.actions().get(a), process.grid().end() / process.grid().steps()))
              .read(total.amount());
          read.add(a);
        }
      }
    }
    if (totalisers.isEmpty()) {
      return frame;
    }
    List<Signal> withFlows = new ArrayList<>();
    totalisers.forEach(
        (a, totaliser) -> {
          double amount = totaliser.advance(from, to, setpoints.get()[a]);
          means.put(a, to > from ? amount / (to - from) : 0);
          if (read.contains(a)) {
            withFlows.add(new Signal.ReadBack(process.actions().get(a).name(), totaliser.flow()));
          }
        });
    withFlows.addAll(frame);
    return withFlows;
  }

  /** The rates of the frame's hours, with what the totals show as delivered. */
  PumpRates counted(PumpRates rates) {
    means.forEach((a, mean) -> rates.delivered()[a] = mean);
    return rates;
  }
}
