package org.feedpilot.connectors.opcua;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import org.feedpilot.connectors.Command.Setpoint;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.PlantText;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchReport;
import org.feedpilot.connectors.Signal.Outcome;
import org.feedpilot.connectors.opcua.ReactorTags.ApplyTag;
import org.feedpilot.connectors.opcua.ReactorTags.SetpointTag;
import org.jspecify.annotations.Nullable;

/**
 * Writes one reactor's setpoints. A setpoint is queued, sent, and read back: a Good status only
 * means that the server took the call, so it is accepted once its nodes hold it and their apply
 * bits have risen.
 *
 * <p>{@link #offer} may be called from any thread, the rest only from the link's.
 */
final class SetpointWriter {
  /** How far a node may differ from what was written, as a share of the action's range. */
  private static final double TOLERANCE = 0.001;

  /** The same for a stop, which allows only for a controller that computes in single precision. */
  private static final double STOP_TOLERANCE = 1e-6;

  /** One reactor's part of a Write call, and the handler of the server's results for it. */
  record WriteGroup(List<WriteValue> values, Consumer<List<StatusCode>> onResults) {
    static final WriteGroup NONE = new WriteGroup(List.of(), results -> {});
  }

  private record Queued(Setpoint setpoint, Deadline expiry) {}

  private record Sent(Setpoint setpoint, Map<SetpointTag, Double> values, Deadline deadline) {}

  private final ReactorTags tags;
  private final Duration timeout;
  private final LongAdder dropped;
  private final AtomicReference<@Nullable Queued> queued = new AtomicReference<>();
  private final List<Signal> frame;
  private final Map<ApplyTag, ApplyBit> bits = new LinkedHashMap<>();
  private @Nullable Sent sent;

  /** The last setpoint that the nodes were seen to hold. */
  private @Nullable Sent accepted;

  // The writes of the setpoint that was taken last, until they are sent.
  private Map<Tag, WriteValue> amountWrites = Map.of();
  private Map<Tag, WriteValue> valueWrites = Map.of();
  private Map<Tag, WriteValue> timeWrites = Map.of();

  SetpointWriter(ReactorTags tags, Duration timeout, List<Signal> frame, LongAdder dropped) {
    this.tags = tags;
    tags.applyBits().forEach(tag -> bits.put(tag, new ApplyBit(tag)));
    // An edge may have to wait for the end of a pulse, and for the pause after it.
    this.timeout = timeout.plus(tags.longestPulse().multipliedBy(2));
    this.frame = frame;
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
  void take(TagResolver resolver, Optional<BatchReport> status) {
    amountWrites = Map.of();
    valueWrites = Map.of();
    Queued next = queued.getAndSet(null);
    if (next == null) {
      return;
    }
    Setpoint setpoint = next.setpoint();
    if (next.expiry().passed()) {
      drop(setpoint, "It expired before it could be sent.");
    } else if (status.filter(now -> isAnother(setpoint, now)).isPresent()) {
      drop(setpoint, "It was meant for another batch than the one in the vessel.");
    } else {
      try {
        encode(setpoint, resolver);
      } catch (OpcUaException fault) {
        tags.outputs().forEach(resolver::invalidate);
        report(setpoint, Outcome.REFUSED, fault.reason());
        encodeStops(setpoint, resolver);
      }
    }
  }

  private void encode(Setpoint setpoint, TagResolver resolver) throws OpcUaException {
    var writes = new LinkedHashMap<Tag, WriteValue>();
    var amounts = new LinkedHashMap<Tag, WriteValue>();
    var values = new LinkedHashMap<SetpointTag, Double>();
    for (SetpointTag output : tags.setpoints()) {
      Double value = setpoint.values().get(output.action());
      if (value != null) {
        ResolvedTag variable = resolver.get(output.tag());
        Number raw = variable.setpoint(output, value);
        requireApplyBit(output, resolver);
        writes.put(output.tag(), variable.write(raw));
        values.put(output, output.tag().toProcess(raw.doubleValue()));
      }
      Double amount = setpoint.amounts().get(output.action());
      if (amount != null && output.amount().isPresent()) {
        amounts.put(
            output.amount().get(), resolver.get(output.amount().get()).writeQuantity(amount));
      }
    }
    if (tags.decidedAt().isPresent()) {
      ResolvedTag time = resolver.get(tags.decidedAt().get());
      timeWrites = Map.of(time.tag(), time.writeQuantity(setpoint.hours()));
    }
    amountWrites = amounts;
    valueWrites = writes;
    // The first deadline stays, or a stream of setpoints that never read back would never fail.
    sent = new Sent(setpoint, values, sent == null ? Deadline.in(timeout) : sent.deadline());
  }

  /** Another tag's fault must not keep a pump running. */
  private void encodeStops(Setpoint setpoint, TagResolver resolver) {
    var writes = new LinkedHashMap<Tag, WriteValue>();
    for (SetpointTag output : tags.setpoints()) {
      Double value = setpoint.values().get(output.action());
      try {
        if (value != null && value == 0) {
          ResolvedTag variable = resolver.get(output.tag());
          writes.put(output.tag(), variable.write(variable.stop(output)));
          sent = null; // An older setpoint will no longer read back.
        }
      } catch (OpcUaException fault) {
        // The setpoint has been refused already.
      }
    }
    valueWrites = writes;
  }

  static void requireApplyBit(SetpointTag output, TagResolver resolver) throws OpcUaException {
    if (output.apply().isPresent()) {
      ResolvedTag bit = resolver.get(output.apply().get().tag());
      bit.write(bit.bit(true));
    }
  }

  /** What its doses have left to give. If that is refused, no pump may start on an older amount. */
  WriteGroup amounts(TagResolver resolver) {
    Sent write = sent;
    return writes(
        amountWrites,
        resolver,
        (tag, good) -> {
          if (!good && write != null) {
            encodeStops(write.setpoint(), resolver);
          }
        });
  }

  /** The values of the setpoint that was taken. */
  WriteGroup values(TagResolver resolver) {
    return writes(
        valueWrites,
        resolver,
        (tag, good) -> {
          for (SetpointTag output : tags.setpoints()) {
            if (good && output.tag().equals(tag)) {
              output.apply().map(bits::get).ifPresent(ApplyBit::requestEdge);
            }
          }
        });
  }

  /** The apply bits whose level is to change now. */
  WriteGroup edges(TagResolver resolver) {
    var writes = new LinkedHashMap<Tag, WriteValue>();
    var outcomes = new HashMap<Tag, Consumer<Boolean>>();
    for (ApplyBit bit : bits.values()) {
      Optional<Boolean> level = bit.next();
      try {
        if (level.isPresent()) {
          ResolvedTag variable = resolver.get(bit.tag());
          writes.put(bit.tag(), variable.write(variable.bit(level.get())));
          outcomes.put(
              bit.tag(),
              good -> {
                if (good) {
                  bit.written(level.get());
                } else {
                  bit.reset();
                }
              });
        }
      } catch (OpcUaException fault) {
        bit.reset();
        finish(Outcome.REFUSED, fault.reason());
      }
    }
    return writes(writes, resolver, (tag, good) -> requireNonNull(outcomes.get(tag)).accept(good));
  }

  /** Whether a value has been written, and waits for its apply bit. */
  private boolean isApplying() {
    return bits.values().stream().anyMatch(ApplyBit::isDue);
  }

  /** Whether an apply bit has yet to rise or to fall. */
  boolean isPulsing() {
    return bits.values().stream().anyMatch(ApplyBit::isPulsing);
  }

  /** The setpoint's time, once it is applied, unless the server has refused one of its values. */
  WriteGroup time(TagResolver resolver) {
    if (sent == null || isApplying()) {
      return WriteGroup.NONE;
    }
    Map<Tag, WriteValue> due = timeWrites;
    timeWrites = Map.of();
    return writes(due, resolver, (tag, good) -> {});
  }

  /** Writes whose refusal is that of the setpoint. {@code then} hears whether each was taken. */
  private WriteGroup writes(
      Map<Tag, WriteValue> byTag, TagResolver resolver, BiConsumer<Tag, Boolean> then) {
    return new WriteGroup(
        List.copyOf(byTag.values()),
        results -> {
          Iterator<StatusCode> next = results.iterator();
          for (Tag tag : byTag.keySet()) {
            StatusCode result = next.next();
            if (result.isBad()) {
              resolver.invalidate(tag);
              String write = tag.name() + " (" + OpcUaException.name(result) + ")";
              finish(Outcome.REFUSED, "The server refused the write to " + write + ".");
            }
            then.accept(tag, !result.isBad());
          }
        });
  }

  boolean awaitsReadBack() {
    return sent != null;
  }

  void verify(Scan scan, Optional<BatchReport> status) {
    bits.values().forEach(bit -> bit.observe(scan));
    Sent write = sent;
    if (write == null) {
      reportOverrides(scan, status);
      return;
    }
    accepted = null;
    if (isApplying()) {
      return;
    }
    try {
      for (var entry : write.values().entrySet()) {
        Tag tag = entry.getKey().tag();
        double held = scan.number(tag);
        if (differs(entry.getKey(), entry.getValue(), held)) {
          throw tag.error(
              "holds %s, though the server took %s. The plant limits or overrides it."
                  .formatted(PlantText.number(held), PlantText.number(entry.getValue())));
        }
      }
      finish(Outcome.ACCEPTED, "");
      accepted = write;
      for (SetpointTag output : write.values().keySet()) {
        double value = write.setpoint().values().getOrDefault(output.action(), 0.0);
        frame.add(new Signal.InForce(output.action(), value));
      }
    } catch (OpcUaException mismatch) {
      if (status.filter(now -> isOver(write.setpoint(), now)).isPresent()) {
        sent = null; // The plant resets its setpoints at the end of a batch.
      } else if (write.deadline().passed()) {
        finish(Outcome.REFUSED, mismatch.reason());
      }
    }
  }

  /** Reports each node that no longer holds what was written. */
  private void reportOverrides(Scan scan, Optional<BatchReport> status) {
    Sent write = accepted;
    if (write == null || status.filter(now -> isOver(write.setpoint(), now)).isPresent()) {
      accepted = null;
      return;
    }
    for (var entry : write.values().entrySet()) {
      SetpointTag output = entry.getKey();
      try {
        double held = scan.number(output.tag());
        if (differs(output, entry.getValue(), held)) {
          frame.add(new Signal.InForce(output.action(), held));
        }
      } catch (OpcUaException unreadable) {
        // It says nothing of what is in force, and the next write will name the fault.
      }
    }
  }

  private static boolean differs(SetpointTag output, double written, double held) {
    double span = output.max() - output.min();
    boolean stillRunning = written <= 0 && held > STOP_TOLERANCE * span;
    return stillRunning || Math.abs(held - written) > TOLERANCE * span;
  }

  private static boolean isOver(Setpoint setpoint, BatchReport now) {
    return isAnother(setpoint, now) || now.state().filter(state -> !state.isUnderWay()).isPresent();
  }

  /** An id that is cleared names no other batch, so the last one's stop is still written. */
  private static boolean isAnother(Setpoint setpoint, BatchReport now) {
    return now.id().filter(id -> !id.equals(setpoint.batch())).isPresent();
  }

  /** The session is lost, so the outcome of a write under way is unknown. */
  void lost(String reason) {
    bits.values().forEach(ApplyBit::interrupt);
    finish(Outcome.UNKNOWN, reason);
  }

  private void finish(Outcome outcome, String reason) {
    if (sent != null) {
      report(sent.setpoint(), outcome, reason);
      sent = null;
    }
  }

  private void drop(Setpoint setpoint, String reason) {
    dropped.increment();
    report(setpoint, Outcome.REFUSED, reason);
  }

  private void report(Setpoint setpoint, Outcome outcome, String reason) {
    frame.add(new Signal.Written(setpoint.sequence(), outcome, reason));
  }
}
