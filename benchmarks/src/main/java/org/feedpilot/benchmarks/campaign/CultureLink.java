package org.feedpilot.benchmarks.campaign;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicReference;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.sandbox.simulation.Culture;

/** Joins an agent to simulated cultures in lock step. Only readings and setpoints cross it. */
final class CultureLink implements Link {
  static final String REACTOR = "BR1";

  private final BlockingQueue<Command.Setpoint> setpoints = new LinkedBlockingQueue<>();
  private final AtomicReference<Listener> agent = new AtomicReference<>();

  /** Runs a culture to its harvest under the agent's setpoints. */
  void run(String batch, Culture culture) throws InterruptedException {
    Bioprocess process = culture.process();
    Grid grid = process.grid();
    for (int step = 0; step < grid.steps(); step++) {
      show(batch, BatchState.RUNNING, culture);
      Command.Setpoint setpoint = await(batch, culture.hours());
      List<Signal> answer = new ArrayList<>();
      answer.add(new Signal.Written(setpoint.sequence(), Signal.Outcome.ACCEPTED, ""));
      double[] actions = process.idle();
      setpoint
          .values()
          .forEach(
              (name, value) -> {
                actions[process.actionIndex(name)] = value;
                answer.add(new Signal.ReadBack(name, value));
              });
      tell(answer);
      culture.advance(grid.time(step + 1), actions);
    }
    show(batch, BatchState.COMPLETE, culture);
  }

  private void show(String batch, BatchState state, Culture culture) {
    List<Signal> frame = new ArrayList<>();
    double[] readings = culture.read();
    for (int i = 0; i < readings.length; i++) {
      if (!Double.isNaN(readings[i])) {
        frame.add(Signal.Reading.of(culture.process().states().get(i).name(), readings[i]));
      }
    }
    frame.add(new Signal.BatchStatus(batch, state, culture.hours()));
    tell(frame);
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

  private void tell(List<Signal> frame) {
    requireNonNull(agent.get()).accept(REACTOR, frame);
  }

  @Override
  public void start(Listener listener) {
    agent.set(listener);
  }

  @Override
  public void send(String reactor, Command command) {
    if (command instanceof Command.Setpoint setpoint) {
      setpoints.add(setpoint);
    }
  }

  @Override
  public long dropped() {
    return 0;
  }

  @Override
  public List<CheckResult> check() {
    return List.of();
  }

  @Override
  public void close() {}
}
