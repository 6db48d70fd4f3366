package org.feedpilot.connectors.opcua;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
   * The batch's name, state and hours since inoculation.
   *
   * @param states what each value of the state tag means, by its text in lower case
   */
  public record BatchTags(Tag id, Tag state, Tag time, Map<String, BatchState> states) {}

  /**
   * A measured variable.
   *
   * @param sampledAt for an assay: the batch hour or the date of its sample
   * @param useUncertain whether values of Uncertain quality count as good
   */
  public record SensorTag(
      String variable, Tag tag, Optional<Tag> sampledAt, boolean useUncertain) {}

  /** An action's setpoint, and the action's range in the process's unit. */
  public record SetpointTag(String action, Tag tag, double min, double max) {}

  /** What the plant really applies of an action. */
  public record ReadBackTag(String action, Tag tag) {}

  /**
   * The tags whose change calls for a read. The batch comes first and a sample time before its
   * value, so that no value is older than its time even if a server's limit splits the read.
   */
  List<Tag> inputs() {
    var tags = new ArrayList<Tag>();
    batch.ifPresent(b -> tags.addAll(List.of(b.time(), b.id(), b.state())));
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
    agentHeartbeat.ifPresent(tags::add);
    decidedAt.ifPresent(tags::add);
    return tags;
  }

  List<Tag> all() {
    List<Tag> tags = inputs();
    tags.addAll(outputs());
    return tags.stream().distinct().toList();
  }
}
