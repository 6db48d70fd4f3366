package org.feedpilot.connectors.opcua;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import org.feedpilot.connectors.Command.Setpoint;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.BatchStatus;
import org.feedpilot.connectors.Signal.Outcome;
import org.feedpilot.connectors.opcua.ReactorTags.Output;
import org.jspecify.annotations.Nullable;

/**
 * Follows one reactor's setpoint: queued, sent, and read back. A server's Good only says that it
 * took the call, so a setpoint is accepted when its nodes are seen to hold it.
 *
 * <p>{@link #offer} may be called from any thread, the rest only from the link's.
 */
final class SetpointWriter {
  /** How far a node may differ from what was written, as a share of the action's range. */
  private static final double TOLERANCE = 0.001;

  /** The same for a stop, which allows only for a controller that computes in single precision. */
  private static final double STOP_TOLERANCE = 1e-6;

  private record Queued(Setpoint setpoint, Deadline expiry) {}

  private record Sent(Setpoint setpoint, Map<Output, Double> values, Deadline deadline) {}

  private final ReactorTags tags;
  private final Duration timeout;
  private final LongAdder dropped;
  private final AtomicReference<@Nullable Queued> queued = new AtomicReference<>();
  private final List<Signal> outcomes = new ArrayList<>();
  private @Nullable Sent sent;

  /** The last setpoint that the nodes were seen to hold. */
  private @Nullable Sent standing;

  // The writes of the setpoint that was taken last, until they leave.
  private Map<Tag, WriteValue> valueWrites = Map.of();
  private Map<Tag, WriteValue> timeWrites = Map.of();

  SetpointWriter(ReactorTags tags, Duration timeout, LongAdder dropped) {
    this.tags = tags;
    this.timeout = timeout;
    this.dropped = dropped;
  }

  void offer(Setpoint setpoint) {
    if (tags.setpoints().stream().anyMatch(o -> setpoint.values().containsKey(o.action()))
        && queued.getAndSet(new Queued(setpoint, Deadline.in(setpoint.lifetime()))) != null) {
      dropped.increment();
    }
  }

  /** Gives up a queued setpoint whose time has passed. */
  void expire() {
    Queued waiting = queued.get();
    if (waiting != null && waiting.expiry().passed() && queued.compareAndSet(waiting, null)) {
      drop(waiting.setpoint(), "It expired before it could be sent.");
    }
  }

  /** Takes the queued setpoint, and prepares writes of all its actions, or else of its stops. */
  void take(TagResolver directory, Optional<BatchStatus> status) {
    valueWrites = Map.of();
    timeWrites = Map.of();
    Queued next = queued.getAndSet(null);
    if (next == null) {
      return;
    }
    Setpoint setpoint = next.setpoint();
    if (next.expiry().passed()) {
      drop(setpoint, "It expired before it could be sent.");
    } else if (status.filter(now -> !now.batch().equals(setpoint.batch())).isPresent()) {
      drop(setpoint, "It was meant for another batch than the one in the vessel.");
    } else {
      try {
        encode(setpoint, directory);
      } catch (OpcUaException fault) {
        tags.outputs().forEach(directory::doubt);
        settle(setpoint, Outcome.REFUSED, fault.reason());
        encodeStops(setpoint, directory);
      }
    }
  }

  private void encode(Setpoint setpoint, TagResolver directory) throws OpcUaException {
    var writes = new LinkedHashMap<Tag, WriteValue>();
    var values = new LinkedHashMap<Output, Double>();
    for (Output output : tags.setpoints()) {
      Double value = setpoint.values().get(output.action());
      if (value != null) {
        ResolvedTag variable = directory.get(output.tag());
        Number raw = variable.setpoint(output, value);
        writes.put(output.tag(), variable.write(raw));
        values.put(output, output.tag().toProcess(raw.doubleValue()));
      }
    }
    if (tags.decidedAt().isPresent()) {
      ResolvedTag time = directory.get(tags.decidedAt().get());
      timeWrites =
          Map.of(time.tag(), time.write(time.number(time.tag().toServer(setpoint.hours()))));
    }
    valueWrites = writes;
    // A stream of setpoints that never read back must not put the verdict off for ever.
    sent = new Sent(setpoint, values, sent == null ? Deadline.in(timeout) : sent.deadline());
  }

  /** Another tag's fault must not keep a pump running. */
  private void encodeStops(Setpoint setpoint, TagResolver directory) {
    var writes = new LinkedHashMap<Tag, WriteValue>();
    for (Output output : tags.setpoints()) {
      Double value = setpoint.values().get(output.action());
      try {
        if (value != null && value == 0) {
          ResolvedTag variable = directory.get(output.tag());
          writes.put(output.tag(), variable.write(variable.stop(output)));
          sent = null; // An older setpoint will no longer read back.
        }
      } catch (OpcUaException fault) {
        // The setpoint has been refused already.
      }
    }
    valueWrites = writes;
  }

  /** Whether every setpoint's tag that the server has can take a stop. */
  boolean canStop(TagResolver directory) {
    for (Output output : tags.setpoints()) {
      Optional<ResolvedTag> variable = directory.find(output.tag());
      try {
        if (variable.isPresent()) {
          variable.get().stoppable(output);
        }
      } catch (OpcUaException fault) {
        directory.doubt(output.tag());
        return false;
      }
    }
    return true;
  }

  /** The values of the setpoint that was taken. */
  WriteGroup values(TagResolver directory) {
    return writes(valueWrites, directory);
  }

  /** Its time, unless the server has refused one of its values. */
  WriteGroup time(TagResolver directory) {
    return sent == null ? WriteGroup.NONE : writes(timeWrites, directory);
  }

  private WriteGroup writes(Map<Tag, WriteValue> byTag, TagResolver directory) {
    return new WriteGroup(
        List.copyOf(byTag.values()),
        results -> answered(List.copyOf(byTag.keySet()), results, directory));
  }

  private void answered(List<Tag> written, List<StatusCode> results, TagResolver directory) {
    for (int i = 0; i < results.size(); i++) {
      if (results.get(i).isBad()) {
        Tag tag = written.get(i);
        directory.doubt(tag);
        finish(
            Outcome.REFUSED,
            "The server refused the write to "
                + tag.name()
                + " ("
                + OpcUaException.name(results.get(i))
                + ").");
        return;
      }
    }
  }

  boolean awaitsReadBack() {
    return sent != null;
  }

  void verify(Scan scan, Optional<BatchStatus> status) {
    Sent write = sent;
    if (write == null) {
      watch(scan, status);
      return;
    }
    standing = null;
    try {
      for (var entry : write.values().entrySet()) {
        compare(entry.getKey(), entry.getValue(), scan.number(entry.getKey().tag()));
      }
      finish(Outcome.ACCEPTED, "");
      standing = write;
      write.values().keySet().stream()
          .map(Output::action)
          .forEach(
              name ->
                  outcomes.add(
                      new Signal.InForce(name, write.setpoint().values().getOrDefault(name, 0.0))));
    } catch (OpcUaException mismatch) {
      if (status.filter(now -> isOver(write.setpoint(), now)).isPresent()) {
        sent = null; // The plant has rightly taken its pumps back.
      } else if (write.deadline().passed()) {
        finish(Outcome.REFUSED, mismatch.reason());
      }
    }
  }

  /** Reports each node that no longer holds what was written. */
  private void watch(Scan scan, Optional<BatchStatus> status) {
    Sent write = standing;
    if (write == null || status.filter(now -> isOver(write.setpoint(), now)).isPresent()) {
      standing = null;
      return;
    }
    write
        .values()
        .forEach(
            (output, written) -> {
              try {
                double held = scan.number(output.tag());
                if (differs(output, written, held)) {
                  outcomes.add(new Signal.InForce(output.action(), held));
                }
              } catch (OpcUaException unreadable) {
                // It says nothing of what is in force, and the next write will name the fault.
              }
            });
  }

  private static boolean differs(Output output, double written, double held) {
    double span = output.max() - output.min();
    boolean runsOn = written <= 0 && held > STOP_TOLERANCE * span;
    return runsOn || Math.abs(held - written) > TOLERANCE * span;
  }

  private static void compare(Output output, double written, double held) throws OpcUaException {
    if (differs(output, written, held)) {
      throw new OpcUaException(
          output.tag().name()
              + " holds "
              + ResolvedTag.text(held)
              + ", though the server took "
              + ResolvedTag.text(written)
              + ". The plant limits or overrides it.");
    }
  }

  private static boolean isOver(Setpoint setpoint, BatchStatus now) {
    return !now.batch().equals(setpoint.batch())
        || now.state() == BatchState.COMPLETE
        || now.state() == BatchState.ABORTED;
  }

  /** The session is gone, and with it any news of a write under way. */
  void lost(String reason) {
    finish(Outcome.UNKNOWN, reason);
  }

  /** Takes the outcomes since the last call. */
  List<Signal> drain() {
    var taken = List.copyOf(outcomes);
    outcomes.clear();
    return taken;
  }

  private void finish(Outcome outcome, String reason) {
    if (sent != null) {
      settle(sent.setpoint(), outcome, reason);
      sent = null;
    }
  }

  private void drop(Setpoint setpoint, String reason) {
    dropped.increment();
    settle(setpoint, Outcome.REFUSED, reason);
  }

  private void settle(Setpoint setpoint, Outcome outcome, String reason) {
    outcomes.add(new Signal.Written(setpoint.sequence(), outcome, reason));
  }
}
