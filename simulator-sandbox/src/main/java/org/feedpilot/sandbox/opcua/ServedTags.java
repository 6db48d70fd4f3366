package org.feedpilot.sandbox.opcua;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.State;
import org.feedpilot.sandbox.plant.PlantSnapshot;
import org.feedpilot.sandbox.plant.SimulatedReactor;
import org.jspecify.annotations.Nullable;

/** One reactor's tags: their names, how each is read from a scan, and what writing one does. */
final class ServedTags {
  /** A snapshot, and the wall time at which its readings were taken. */
  record Scan(PlantSnapshot snapshot, DateTime sampled) {}

  /**
   * A variable whose node id is its dotted path.
   *
   * @param write says whether the value was taken; null if the tag is read-only
   */
  record Tag(
      String path,
      NodeId type,
      String unit,
      Function<Scan, DataValue> read,
      @Nullable Predicate<Number> write) {}

  private final SimulatedReactor reactor;
  private final List<Tag> tags = new ArrayList<>();
  private volatile Scan scan;
  private volatile long agentHeartbeat;
  private volatile double decidedAt;

  ServedTags(SimulatedReactor reactor) {
    this.reactor = reactor;
    scan = new Scan(reactor.snapshot(), DateTime.now());
    reactor.watch(this::update);

    show("Batch.Id", NodeIds.String, "", PlantSnapshot::batch);
    show("Batch.State", NodeIds.String, "", now -> now.phase().name().toLowerCase(Locale.ROOT));
    show("Batch.Time", NodeIds.Double, "h", PlantSnapshot::hours);
    reactor.process().states().stream().filter(State::measured).forEach(this::sensor);
    reactor.process().actions().forEach(this::pump);
    show("Heartbeat.Plant", NodeIds.UInt32, "", now -> uint(now.heartbeat()));
    accept("Heartbeat.Agent", NodeIds.UInt32, "", now -> uint(agentHeartbeat), this::heartbeat);
    show("Heartbeat.Fallback", NodeIds.Boolean, "", PlantSnapshot::fallback);
    accept("DecidedAt", NodeIds.Double, "h", now -> decidedAt, this::decided);
  }

  List<Tag> tags() {
    return tags;
  }

  Scan scan() {
    return scan;
  }

  private void update(PlantSnapshot next) {
    Scan last = scan;
    boolean fresh = next.sample() != last.snapshot().sample();
    scan = new Scan(next, fresh ? DateTime.now() : last.sampled());
  }

  private void sensor(State state) {
    int index = reactor.process().stateIndex(state.name());
    Function<Scan, DataValue> read =
        now -> {
          double value = now.snapshot().readings()[index];
          return Double.isNaN(value)
              ? new DataValue(StatusCodes.Bad_SensorFailure)
              : new DataValue(new Variant(value), StatusCode.GOOD, now.sampled());
        };
    tags.add(new Tag(path("Sensors." + state.name()), NodeIds.Double, state.unit(), read, null));
  }

  private void pump(Action action) {
    int index = reactor.process().actionIndex(action.name());
    accept(
        "Setpoints." + action.name(),
        NodeIds.Double,
        action.unit(),
        now -> now.setpoints()[index],
        value -> reactor.write(index, value.doubleValue()));
    show(
        "ReadBacks." + action.name(), NodeIds.Double, action.unit(), now -> now.delivered()[index]);
  }

  private boolean heartbeat(Number count) {
    agentHeartbeat = count.longValue();
    reactor.heartbeat(count.longValue());
    return true;
  }

  private boolean decided(Number hours) {
    if (!Double.isFinite(hours.doubleValue())) {
      return false;
    }
    decidedAt = hours.doubleValue();
    reactor.decidedAt(hours.doubleValue());
    return true;
  }

  private void show(String name, NodeId type, String unit, Function<PlantSnapshot, Object> value) {
    accept(name, type, unit, value, null);
  }

  private void accept(
      String name,
      NodeId type,
      String unit,
      Function<PlantSnapshot, Object> value,
      @Nullable Predicate<Number> write) {
    Function<Scan, DataValue> read = now -> new DataValue(new Variant(value.apply(now.snapshot())));
    tags.add(new Tag(path(name), type, unit, read, write));
  }

  private String path(String name) {
    return reactor.name() + "." + name;
  }
}
