package org.feedpilot.agent.control.totaliser;

import java.util.ArrayList;
import java.util.List;

/**
 * The flow that a total shows. A noisy total's derivative is useless, so a flow is assumed, at
 * first the setpoint, and stands until the total refutes it over some span of time:
 *
 * <pre>
 * |total(now) - total(then) - flow (now - then)| &gt; tolerance
 * </pre>
 *
 * The shortest such span gives the new flow. So a large error shows soon, a small one late, and
 * noise within the tolerance never.
 */
final class FlowEstimator {
  private record Mark(long number, CounterSample sample) {}

  /** Earlier totals, the latest first, at ages that grow geometrically. */
  private final List<Mark> marks = new ArrayList<>();

  private CounterSample older = CounterSample.NONE;
  private CounterSample latest = CounterSample.NONE;
  private long count;
  private double expected;
  private double flow;

  /**
   * The share of its setpoint that the pump delivers. A weak one stays weak at the next setpoint.
   */
  private double share = 1;

  double flow() {
    return flow;
  }

  /** Takes the flow that the pump is set to. */
  void expect(double setpoint) {
    if (setpoint != expected) {
      expected = setpoint;
      flow = share * setpoint;
      restart();
    }
  }

  /** Earlier totals no longer compare with those to come. */
  void restart() {
    marks.clear();
    older = CounterSample.NONE;
    latest = CounterSample.NONE;
    count = 0;
  }

  void add(CounterSample sample, double tolerance) {
    // The median of three has no spikes.
    double low = Math.min(older.value(), sample.value());
    double high = Math.max(older.value(), sample.value());
    var now = new CounterSample(latest.hours(), Math.max(low, Math.min(high, latest.value())));
    older = latest;
    latest = sample;
    if (!Double.isNaN(now.value())) {
      test(now, tolerance);
      marks.add(0, new Mark(count++, now));
      marks.removeIf(
          mark -> mark.number() % Long.highestOneBit(1 + (count - mark.number()) / 4) != 0);
    }
  }

  private void test(CounterSample now, double tolerance) {
    for (Mark mark : marks) {
      double slope = now.slopeFrom(mark.sample());
      double error = tolerance / (now.hours() - mark.sample().hours());
      if (Math.abs(slope - flow) > error) {
        flow = Math.abs(slope - expected) < error / 2 ? expected : slope < error / 2 ? 0 : slope;
        share = expected > 0 ? Math.min(1, flow / expected) : share;
        // The change lies somewhere in that span, so only what follows can refute the new flow.
        marks.clear();
        count = 0;
        return;
      }
    }
  }
}
