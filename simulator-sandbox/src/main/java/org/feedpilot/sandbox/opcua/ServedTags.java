package org.feedpilot.sandbox.opcua;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicReference;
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
import org.feedpilot.engine.process.Sensor;
import org.feedpilot.sandbox.plant.PlantSnapshot;
import org.feedpilot.sandbox.plant.SimulatedReactor;
import org.jspecify.annotations.Nullable;

/** One reactor's tags: their names, how each is read from a snapshot, and what writing one does. */
final class ServedTags {
  /** A snapshot, and the wall time at which its readings were taken. */
  record TimedSnapshot(PlantSnapshot snapshot, DateTime sampled) {}

  /**
   * A variable whose node id is its dotted path.
   *
   * @param write says whether the value was taken; null if the tag is read-only
   */
  record ServedTag(
      String path,
      NodeId type,
      String unit,
      Function<TimedSnapshot, DataValue> read,
      @Nullable Predicate<Number> write) {}

  private final SimulatedReactor reactor;
  private final List<ServedTag> tags = new ArrayList<>();
  private volatile TimedSnapshot latest;
  private volatile long agentHeartbeat;
  private volatile double decidedAt;

  ServedTags(SimulatedReactor reactor) {
    this.reactor = reactor;
    latest = new TimedSnapshot(reactor.snapshot(), DateTime.now());
    reactor.watch(this::update);

    addReadOnly("Batch.Id", NodeIds.String, "", PlantSnapshot::batch);
    addReadOnly(
        "Batch.State", NodeIds.String, "", now -> now.phase().name().toLowerCase(Locale.ROOT));
    addReadOnly("Batch.Time", NodeIds.Double, "h", PlantSnapshot::hours);
    reactor.process().sensors().stream().filter(Sensor::measured).forEach(this::sensor);
    if (reactor.process().vessel().filter(vessel -> vessel.sample() > 0).isPresent()) {
      addReadOnly("SampledAt", NodeIds.Double, "h", PlantSnapshot::sampledAt);
    }
    reactor.process().actions().forEach(this::pump);
    addReadOnly("Heartbeat.Plant", NodeIds.UInt32, "", now -> uint(now.heartbeat()));
    addTag("Heartbeat.Agent", NodeIds.UInt32, "", now -> uint(agentHeartbeat), this::heartbeat);
    addReadOnly("Heartbeat.Fallback", NodeIds.Boolean, "", PlantSnapshot::fallback);
    addTag("DecidedAt", NodeIds.Double, "h", now -> decidedAt, this::decided);
  }

  List<ServedTag> tags() {
    return tags;
  }

  TimedSnapshot latest() {
    return latest;
  }

  private void update(PlantSnapshot next) {
    TimedSnapshot last = latest;
    boolean fresh = next.sample() != last.snapshot().sample();
    latest = new TimedSnapshot(next, fresh ? DateTime.now() : last.sampled());
  }

  private void sensor(Sensor sensor) {
    int index = reactor.process().sensorIndex(sensor.name());
    Function<TimedSnapshot, DataValue> read =
        now -> {
          double value = now.snapshot().readings()[index];
          return Double.isNaN(value)
              ? new DataValue(StatusCodes.Bad_SensorFailure)
              : new DataValue(new Variant(value), StatusCode.GOOD, now.sampled());
        };
    tags.add(
        new ServedTag(path("Sensors." + sensor.name()), NodeIds.Double, sensor.unit(), read, null));
  }

  private void pump(Action action) {
    int index = reactor.process().actionIndex(action.name());
    String unit = action.dose() ? action.unit() + "/h" : action.unit();
    addTag(
        "Setpoints." + action.name(),
        NodeIds.Double,
        unit,
        now -> now.setpoints()[index],
        value -> reactor.write(index, value.doubleValue()));
    addReadOnly("ReadBacks." + action.name(), NodeIds.Double, unit, now -> now.delivered()[index]);
    if (action.dose()) {
      var amount = new AtomicReference<>(0.0);
      addTag(
          "Amounts." + action.name(),
          NodeIds.Double,
          action.unit(),
          now -> amount.get(),
          value -> {
            amount.set(value.doubleValue());
            return reactor.announce(index, value.doubleValue());
          });
      addReadOnly(
          "Totals." + action.name(), NodeIds.Double, action.unit(), now -> now.totals()[index]);
    }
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

  private void addReadOnly(
      String name, NodeId type, String unit, Function<PlantSnapshot, Object> value) {
    addTag(name, type, unit, value, null);
  }

  private void addTag(
      String name,
      NodeId type,
      String unit,
      Function<PlantSnapshot, Object> value,
      @Nullable Predicate<Number> write) {
    Function<TimedSnapshot, DataValue> read =
        now -> new DataValue(new Variant(value.apply(now.snapshot())));
    tags.add(new ServedTag(path(name), type, unit, read, write));
  }

  private String path(String name) {
    return reactor.name() + "." + name;
  }
}
