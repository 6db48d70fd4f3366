package org.feedpilot.sandbox.plant;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.sandbox.plant.PlantSnapshot.LinkState;
import org.jspecify.annotations.Nullable;

/**
 * A vessel and its controller, which run one batch after another. Any thread may call it. Listeners
 * are called in order under its lock, so they must not block.
 */
public final class SimulatedReactor {
  /** A setpoint that the reactor took. */
  public record Write(String batch, double hours, String action, double value) {}

  private static final double NANOS_PER_HOUR = 3.6e12;

  /** Lets a decision's hour pass through a single-precision tag. */
  private static final double HOURS_TOLERANCE = 1e-4;

  private final PlantSettings settings;
  private final int index;
  private final String name;
  private final LongSupplier nanos;
  private final long createdAt;
  private final PumpControl pumps;
  private final List<Consumer<PlantSnapshot>> snapshotListeners = new ArrayList<>();
  private final List<Consumer<Harvest>> harvestListeners = new ArrayList<>();
  private final List<Consumer<Write>> writeListeners = new ArrayList<>();

  private @Nullable RunningBatch run;
  private int batches;
  private long lastTick;
  private long lastEventAt;
  private @Nullable RuntimeException failure;
  private volatile PlantSnapshot snapshot;

  SimulatedReactor(PlantSettings settings, int index, LongSupplier nanos) {
    this.settings = settings;
    this.index = index;
    this.nanos = nanos;
    name = PlantSettings.name(index);
    createdAt = nanos.getAsLong();
    pumps = new PumpControl(settings.process(), settings.watchdog());
    snapshot = idle(0);
  }

  private PlantSnapshot idle(long heartbeat) {
    double[] none = new double[process().sensorNames().size()];
    Arrays.fill(none, Double.NaN);
    double[] off = process().idle();
    return new PlantSnapshot(
        "",
        BatchState.IDLE,
        0,
        0,
        none,
        0,
        off,
        off,
        new double[off.length],
        heartbeat,
        false,
        LinkState.UP);
  }

  public String name() {
    return name;
  }

  public Bioprocess process() {
    return settings.process();
  }

  public PlantSnapshot snapshot() {
    return snapshot;
  }

  /** Gives the listener the present snapshot, then each new one: at least one a second. */
  public synchronized void watch(Consumer<PlantSnapshot> listener) {
    snapshotListeners.add(listener);
    listener.accept(snapshot);
  }

  public synchronized void onHarvest(Consumer<Harvest> listener) {
    harvestListeners.add(listener);
  }

  public synchronized void onWrite(Consumer<Write> listener) {
    writeListeners.add(listener);
  }

  /** Whether a pump takes this setpoint. */
  public boolean accepts(int action, double value) {
    return pumps.accepts(action, value);
  }

  /**
   * Takes the amount that a dose's pump is about to give. The clock will stop when that is in,
   * since at the sandbox's speed the agent's few milliseconds would be a large overdose.
   */
  public synchronized boolean announce(int dose, double amount) {
    boolean taken = run != null && amount > 0 && Double.isFinite(amount);
    if (run != null && taken) {
      run.dosed.announce(dose, amount);
    }
    return taken;
  }

  /** Sets a pump until the batch ends. Refuses a value out of range, or before any batch. */
  public synchronized boolean write(int action, double value) {
    if (run == null) {
      return false;
    }
    run.integrate();
    boolean starts = value > 0 && pumps.setpoints(run.step())[action] == 0;
    boolean taken = pumps.write(run.step(), action, value, nanos.getAsLong());
    if (taken) {
      if (starts) {
        run.dosed.start(action);
      }
      var write = new Write(run.id(), run.hours(), process().actions().get(action).name(), value);
      writeListeners.forEach(listener -> listener.accept(write));
      publish();
    }
    return taken;
  }

  /** Takes the agent's counter. Each change resets the watchdog. */
  public synchronized void heartbeat(long count) {
    pumps.heartbeat(count, nanos.getAsLong());
  }

  /** Tells a reactor in lock step that the setpoints for this hour are written, so it moves on. */
  public synchronized void decidedAt(double hours) {
    RunningBatch current = run;
    if (current != null
        && inLockStep(current)
        && !current.dosed.isOverdue(current.delivered())
        && Math.abs(hours - current.hours()) < HOURS_TOLERANCE) {
      try {
        do {
          advance(current, Double.POSITIVE_INFINITY);
        } while (reachable(current) && !waiting(current));
      } catch (RuntimeException e) {
        failure = e; // The plant's clock reports it: the caller is only a client's request.
      }
    }
  }

  synchronized void start() {
    lastTick = nanos.getAsLong();
    int number = ++batches;
    pumps.newBatch();
    String id = String.format(Locale.ROOT, "%s-%s-%03d", name, settings.campaign(), number);
    long seed = Seeds.stream(settings.seed(), index, number).nextLong();
    var faults = settings.faults().stream().filter(fault -> fault.appliesTo(name, number)).toList();
    run = new RunningBatch(id, seed, settings, pumps, faults);
    lastEventAt = lastTick;
    publish();
  }

  /** Whether the last batch is over, and clients have had the pause between batches to see that. */
  synchronized boolean finished() {
    return batches >= settings.batches() && pauseElapsed();
  }

  /** Advances by the wall time since the last tick. */
  synchronized void tick() {
    if (failure != null) {
      throw failure;
    }
    long now = nanos.getAsLong();
    RunningBatch current = run;
    if (current != null) {
      double target = current.hours() + (now - lastTick) * settings.pace().speed() / NANOS_PER_HOUR;
      while (!current.over() && !waiting(current) && current.hours() < target) {
        advance(current, target);
      }
      if (!current.over() && pumps.overdue(now)) {
        current.integrate();
        pumps.fallBack();
        publish();
      }
    }
    lastTick = now;
    if (batches < settings.batches() && pauseElapsed()) {
      start();
    }
    if (seconds() != snapshot.heartbeat()) {
      publish();
    }
  }

  private boolean pauseElapsed() {
    return run != null
        && run.over()
        && nanos.getAsLong() - lastEventAt >= settings.pace().pause().toNanos();
  }

  /** The wait for a dose's stop is no longer than the watchdog's, which ends it anyway. */
  private boolean waiting(RunningBatch current) {
    boolean patient = nanos.getAsLong() - lastEventAt <= settings.watchdog().timeout().toNanos();
    boolean overdue = current.atDoseEnd() && current.dosed.isOverdue(current.delivered());
    return overdue ? patient || pumps.overdue(nanos.getAsLong()) : inLockStep(current);
  }

  private boolean inLockStep(RunningBatch current) {
    return settings.pace().lockStep()
        && (current.atDecision() || current.atDoseEnd())
        && reachable(current);
  }

  /** Whether an agent can be expected to answer. */
  private boolean reachable(RunningBatch current) {
    return current.phase() == BatchState.RUNNING
        && current.link() == LinkState.UP
        && !pumps.fallback();
  }

  private void advance(RunningBatch current, double target) {
    if (current.advance(target)) {
      lastEventAt = nanos.getAsLong();
      publish();
      if (current.phase() == BatchState.COMPLETE) {
        harvestListeners.forEach(listener -> listener.accept(current.harvest()));
      }
    }
  }

  private long seconds() {
    return TimeUnit.NANOSECONDS.toSeconds(nanos.getAsLong() - createdAt);
  }

  private void publish() {
    PlantSnapshot last = snapshot;
    PlantSnapshot next =
        run == null
            ? idle(seconds())
            : new PlantSnapshot(
                run.id(),
                run.phase(),
                run.hours(),
                run.readings() == last.readings() ? last.sample() : last.sample() + 1,
                run.readings(),
                run.sampledAt(),
                pumps.setpoints(run.step()),
                run.delivered(),
                run.dosed.totalsAt(run.hours(), run.delivered()),
                seconds(),
                pumps.fallback(),
                run.link());
    snapshot = next;
    snapshotListeners.forEach(listener -> listener.accept(next));
  }
}
