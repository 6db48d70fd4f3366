package org.feedpilot.connectors.opcua;

import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.opcua.ReactorTags.SetpointTag;
import org.feedpilot.connectors.opcua.SetpointWriter.WriteGroup;
import org.jspecify.annotations.Nullable;

/**
 * Writes one reactor's heartbeat. {@link #offer} may be called from any thread, the rest only from
 * the link's.
 */
final class HeartbeatWriter {
  private final ReactorTags tags;
  private final TagFaults faults;
  private final AtomicReference<Command.@Nullable Heartbeat> heartbeat = new AtomicReference<>();

  HeartbeatWriter(ReactorTags tags, TagFaults faults) {
    this.tags = tags;
    this.faults = faults;
  }

  void offer(Command.Heartbeat next) {
    heartbeat.set(next);
  }

  void discard() {
    heartbeat.set(null);
  }

  /**
   * The queued heartbeat. It is withheld if a pump could not be stopped, so that the plant stays in
   * its fallback.
   */
  WriteGroup take(TagResolver resolver) {
    Command.Heartbeat next = heartbeat.getAndSet(null);
    if (next == null || tags.agentHeartbeat().isEmpty() || !canStop(resolver)) {
      return WriteGroup.NONE;
    }
    Tag tag = tags.agentHeartbeat().get();
    try {
      ResolvedTag variable = resolver.get(tag);
      return new WriteGroup(
          List.of(variable.write(variable.counter(next.counter()))),
          results -> written(tag, results.get(0), resolver));
    } catch (OpcUaException fault) {
      resolver.invalidate(tag);
      faults.raise(tag, fault.reason());
      return WriteGroup.NONE;
    }
  }

  private void written(Tag tag, StatusCode result, TagResolver resolver) {
    if (result.isBad()) {
      resolver.invalidate(tag);
      faults.raise(tag, tag.name() + " refuses writes (" + OpcUaException.name(result) + ").");
    } else {
      faults.clear(tag);
    }
  }

  /** Whether every setpoint's tag that the server has can take a stop. */
  private boolean canStop(TagResolver resolver) {
    for (SetpointTag output : tags.setpoints()) {
      try {
        if (resolver.find(output.tag()).isPresent()) {
          resolver.get(output.tag()).stoppable(output);
          SetpointWriter.requireApplyBit(output, resolver);
        }
      } catch (OpcUaException fault) {
        resolver.invalidate(output.tag());
        output.apply().ifPresent(bit -> resolver.invalidate(bit.tag()));
        return false;
      }
    }
    return true;
  }
}
