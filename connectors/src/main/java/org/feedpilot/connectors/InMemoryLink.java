package org.feedpilot.connectors;

import java.util.List;
import java.util.function.Consumer;

/** A link to a plant that is simulated in this process, for benchmarks and tests. */
public final class InMemoryLink implements Link {
  private final Consumer<Command> plant;
  private volatile Listener listener = (reactor, frame) -> {};

  /** The plant gets every command on the sender's thread, so it must not block. */
  public InMemoryLink(Consumer<Command> plant) {
    this.plant = plant;
  }

  /** Passes a frame from the plant to the listener. Frames before the start are ignored. */
  public void deliver(String reactor, List<Signal> frame) {
    listener.accept(reactor, frame);
  }

  @Override
  public void start(Listener listener) {
    this.listener = listener;
  }

  @Override
  public void send(String reactor, Command command) {
    plant.accept(command);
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
