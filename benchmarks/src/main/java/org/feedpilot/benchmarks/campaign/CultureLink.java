package org.feedpilot.benchmarks.campaign;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.InMemoryLink;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.sandbox.simulation.Culture;

/** Joins an agent to simulated cultures in lock step. Only readings and setpoints cross it. */
final class CultureLink {
  static final String REACTOR = "BR1";

  private final BlockingQueue<Command.Setpoint> setpoints = new LinkedBlockingQueue<>();
  final InMemoryLink link = new InMemoryLink(this::receive);

  /** Runs a culture to its harvest under the agent's setpoints. */
  void run(String batch, Culture culture) throws InterruptedException {
    Bioprocess process = culture.process();
    Grid grid = process.grid();
    for (int step = 0; step < grid.steps(); step++) {
      publish(batch, BatchState.RUNNING, culture);
      Command.Setpoint setpoint = await(batch, culture.hours());
      List<Signal> answer = new ArrayList<>();
      answer.add(new Signal.Written(setpoint.sequence(), Signal.Outcome.ACCEPTED, ""));
      double[] actions = process.idle();
      for (var value : setpoint.values().entrySet()) {
        actions[process.actionIndex(value.getKey())] = value.getValue();
        answer.add(new Signal.ReadBack(value.getKey(), value.getValue()));
      }
      link.deliver(REACTOR, answer);
      culture.advance(grid.time(step + 1), actions);
    }
    publish(batch, BatchState.COMPLETE, culture);
  }

  private void publish(String batch, BatchState state, Culture culture) {
    List<Signal> frame = new ArrayList<>();
    double[] readings = culture.read();
    for (int i = 0; i < readings.length; i++) {
      if (!Double.isNaN(readings[i])) {
        frame.add(Signal.Reading.of(culture.process().states().get(i).name(), readings[i]));
      }
    }
    frame.add(new Signal.BatchStatus(batch, state, culture.hours()));
    link.deliver(REACTOR, frame);
  }

  private Command.Setpoint await(String batch, double hours) throws InterruptedException {
    while (true) {
      Command.Setpoint setpoint = setpoints.poll(120, SECONDS);
      if (setpoint == null) {
        throw new IllegalStateException(
            "The agent sent nothing for " + batch + " at hour " + hours);
      } else if (setpoint.batch().equals(batch) && setpoint.hours() >= hours) {
        return setpoint;
      }
    }
  }

  private void receive(Command command) {
    if (command instanceof Command.Setpoint setpoint) {
      setpoints.add(setpoint);
    }
  }
}
