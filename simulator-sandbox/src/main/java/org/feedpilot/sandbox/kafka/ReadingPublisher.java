package org.feedpilot.sandbox.kafka;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Sensor;
import org.feedpilot.sandbox.plant.PlantSnapshot;
import org.feedpilot.sandbox.plant.SimulatedReactor;
import org.jspecify.annotations.Nullable;

/** Writes one reactor's messages. It is called under the reactor's lock, so they are in order. */
final class ReadingPublisher implements Consumer<PlantSnapshot> {
  private final SimulatedReactor reactor;
  private final Consumer<Map<String, Object>> topic;
  private Instant last = Instant.EPOCH;
  private long sample = -1;
  private boolean suspended;

  ReadingPublisher(SimulatedReactor reactor, Consumer<Map<String, Object>> topic) {
    this.reactor = reactor;
    this.topic = topic;
  }

  @Override
  public void accept(PlantSnapshot now) {
    if (suspended || now.link() != PlantSnapshot.LinkState.UP) {
      return;
    }
    var values = new LinkedHashMap<String, @Nullable Double>();
    var assays = new LinkedHashMap<String, Double>();
    List<Sensor> sensors = reactor.process().sensors();
    for (int s = 0; s < sensors.size(); s++) {
      if (sensors.get(s).measured()) {
        double reading = now.readings()[s];
        if (!reactor.process().isAssayed(s)) {
          values.put(sensors.get(s).name(), Double.isFinite(reading) ? reading : null);
        } else if (Double.isFinite(reading)) {
          assays.put(sensors.get(s).name(), reading);
        }
      }
    }
    var applied = new LinkedHashMap<String, Double>();
    var totals = new LinkedHashMap<String, Double>();
    var setpoints = new LinkedHashMap<String, Double>();
    List<Action> actions = reactor.process().actions();
    for (int a = 0; a < actions.size(); a++) {
      if (actions.get(a).dose()) {
        totals.put(actions.get(a).name(), now.totals()[a]);
      } else {
        applied.put(actions.get(a).name(), now.delivered()[a]);
      }
      setpoints.put(actions.get(a).name(), now.setpoints()[a]);
    }
    var batch = new LinkedHashMap<String, Object>();
    batch.put("id", now.batch());
    batch.put("state", now.phase().name().toLowerCase(Locale.ROOT));
    batch.put("hours", now.hours());

    Map<String, Object> message = message("readings");
    message.put("batch", batch);
    message.put("values", values);
    message.put("unchanged", now.sample() == sample);
    message.put("applied", applied);
    message.put("setpoints", setpoints);
    if (!totals.isEmpty()) {
      message.put("totals", totals);
    }
    if (!assays.isEmpty()) {
      message.put(
          "assay", Map.of("batch", now.batch(), "hours", now.sampledAt(), "values", assays));
    }
    message.put("heartbeat", now.heartbeat());
    sample = now.sample();
    topic.accept(message);
  }

  /** Publishes several changes as one message, so that no reader sees half a setpoint. */
  void atomically(Runnable changes) {
    suspended = true;
    try {
      changes.run();
    } finally {
      suspended = false;
    }
    accept(reactor.snapshot());
  }

  void receipt(long epoch, long sequence, Optional<String> refusal, long inForce) {
    Map<String, Object> message = message("receipt");
    message.put("epoch", epoch);
    message.put("sequence", sequence);
    message.put("accepted", refusal.isEmpty());
    refusal.ifPresent(reason -> message.put("reason", reason));
    message.put("epoch_in_force", Math.max(0, inForce));
    topic.accept(message);
  }

  /** In lock step many messages fall in one tick of the clock. Each still gets a later time. */
  private Map<String, Object> message(String type) {
    Instant now = Instant.now();
    last = now.isAfter(last) ? now : last.plusNanos(1_000);
    var message = new LinkedHashMap<String, Object>();
    message.put("format", 1);
    message.put("type", type);
    message.put("reactor", reactor.name());
    message.put("time", last.toString());
    return message;
  }
}
