package org.feedpilot.agent.control;

import java.util.List;

/**
 * What an earlier record shows of the culture in the vessel. A batch's record may end and begin
 * again while the culture goes on, as when its id flickers.
 *
 * @param hours the batch hour up to which it counts
 * @param totals by action, the most that had been given by then
 * @param flows by action, the most that was flowing then
 * @param log what was drawn and given, which the totals include
 */
public record Carryover(
    String batch,
    double hours,
    double[] totals,
    double[] flows,
    List<LogEntry> log,
    Assays assays) {
  Carryover named(String other) {
    return new Carryover(other, hours, totals, flows, log, assays);
  }

  /** The totals at a later hour, if the pumps ran on or the plant fed as usual. */
  double[] totalsAt(double later, double[] usual) {
    double[] carried = totals.clone();
    for (int a = 0; a < carried.length; a++) {
      carried[a] += Math.max(0, later - hours) * Math.max(flows[a], usual[a]);
    }
    return carried;
  }
}
