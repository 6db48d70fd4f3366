package org.feedpilot.connectors.opcua;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedpilot.connectors.Signal.BatchState;

/**
 * Where one reactor's variables are on a server. Any part may be absent, since another link may
 * carry it.
 *
 * @param decidedAt takes the batch hour of each setpoint, written after its values
 */
public record ReactorTags(
    String reactor,
    Optional<BatchTags> batch,
    List<SensorTag> sensors,
    List<SetpointTag> setpoints,
    List<ReadBackTag> readBacks,
    Optional<Tag> plantHeartbeat,
    Optional<Tag> agentHeartbeat,
    Optional<Tag> decidedAt) {

  /**
   * The batch's name, its state, and its hours since inoculation or the date of that. A plant may
   * have any of them.
   *
   * @param states what each value of the state tag means, by its text in lower case
   */
  public record BatchTags(
      Optional<Tag> id,
      Optional<Tag> state,
      Optional<Tag> time,
      Optional<Tag> started,
      Map<String, BatchState> states) {
    /** Those of a plant that knows all about its batches. */
    public BatchTags(Tag id, Tag state, Tag time, Map<String, BatchState> states) {
      this(Optional.of(id), Optional.of(state), Optional.of(time), Optional.empty(), states);
    }

    boolean isComplete() {
      return id.isPresent() && state.isPresent() && time.isPresent();
    }
  }

  /**
   * A measured variable.
   *
   * @param sampledAt for an assay: the batch hour or the date of its sample
   * @param useUncertain whether values of Uncertain quality count as good
   */
  public record SensorTag(
      String variable, Tag tag, Optional<Tag> sampledAt, boolean useUncertain) {}

  /**
   * An action's setpoint, and the action's range in the process's unit.
   *
   * @param amount for a dose: takes what is left to give, before its pump is set to run
   */
  public record SetpointTag(
      String action,
      Tag tag,
      double min,
      double max,
      Optional<ApplyTag> apply,
      Optional<Tag> amount) {
    /** One that the plant takes as it is written. */
    public SetpointTag(String action, Tag tag, double min, double max) {
      this(action, tag, min, max, Optional.empty(), Optional.empty());
    }
  }

  /**
   * A bit on whose rising edge the plant takes its setpoints.
   *
   * @param pulse the least time for which it stays high, and low, so that the plant's scan sees
   *     both
   */
  public record ApplyTag(Tag tag, Duration pulse) {}

  /** What the plant really applies of an action: a rate, or if {@code cumulative} a total. */
  public record ReadBackTag(String action, Tag tag, boolean cumulative) {}

  /**
   * The tags whose change calls for a read. The batch comes first and a sample time before its
   * value, so that no value is older than its time even if a server's limit splits the read.
   */
  List<Tag> inputs() {
    var tags = new ArrayList<Tag>();
    batch.ifPresent(
        b ->
            Stream.of(b.time(), b.started(), b.id(), b.state())
                .flatMap(Optional::stream)
                .forEach(tags::add));
    for (SensorTag sensor : sensors) {
      sensor.sampledAt().ifPresent(tags::add);
      tags.add(sensor.tag());
    }
    readBacks.forEach(applied -> tags.add(applied.tag()));
    plantHeartbeat.ifPresent(tags::add);
    return tags;
  }

  /** The tags that the agent writes. */
  List<Tag> outputs() {
    var tags = new ArrayList<Tag>();
    setpoints.forEach(output -> tags.add(output.tag()));
    setpoints.forEach(output -> output.amount().ifPresent(tags::add));
    applyBits().forEach(bit -> tags.add(bit.tag()));
    agentHeartbeat.ifPresent(tags::add);
    decidedAt.ifPresent(tags::add);
    return tags;
  }

  /** Setpoints may share a bit. */
  List<ApplyTag> applyBits() {
    return setpoints.stream().flatMap(output -> output.apply().stream()).distinct().toList();
  }

  Duration longestPulse() {
    return applyBits().stream().map(ApplyTag::pulse).max(Duration::compareTo).orElse(Duration.ZERO);
  }

  List<Tag> all() {
    List<Tag> tags = inputs();
    tags.addAll(outputs());
    return tags.stream().distinct().toList();
  }
}
