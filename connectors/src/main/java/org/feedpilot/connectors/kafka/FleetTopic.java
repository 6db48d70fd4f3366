package org.feedpilot.connectors.kafka;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.feedpilot.connectors.CheckResult;

/**
 * A fleet's topic and consumer group on a cluster. Fleets may share a topic, since each record's
 * key is its fleet's name.
 */
public record FleetTopic(Cluster cluster, String name, String fleet) {
  /**
   * The fleet uses so many partitions, however many more the topic has, so that no reactor's
   * records ever change partition. They divide evenly among 1, 2, 3, 4 or 6 members.
   */
  public static final int PARTITIONS = 12;

  /** Numbered names land so many partitions apart, since a member tends to get adjacent ones. */
  private static final int STRIDE = 5;

  /** The topic's name under a prefix. */
  public static String under(String prefix) {
    return prefix + ".fleet";
  }

  /** Java specifies this hash, so it is the same on every member. */
  public static int partitionOf(String reactor) {
    return Math.floorMod(STRIDE * (long) reactor.hashCode(), PARTITIONS);
  }

  String group() {
    return name + "." + fleet;
  }

  /**
   * Tests the topic, its settings and the login's rights, writing nothing.
   *
   * @param longestBatch for which the topic should keep its records
   */
  public List<CheckResult> check(Duration longestBatch) {
    return new FleetCheck(this, longestBatch).run();
  }

  /** A failure of the fleet's clients for an operator: its cause and remedy. */
  public String explain(RuntimeException failure) {
    return failure instanceof KafkaException
        ? KafkaErrors.of(failure, cluster)
        : String.valueOf(failure.getMessage());
  }

  /** Asks for the topic's description. Throws if the topic is missing or too small. */
  TopicDescription describe(Admin admin) {
    var options =
        new DescribeTopicsOptions().includeAuthorizedOperations(true).timeoutMs(cluster.millis());
    try {
      TopicDescription found =
          requireNonNull(
              await(admin.describeTopics(List.of(name), options).allTopicNames()).get(name));
      if (found.partitions().size() < PARTITIONS) {
        throw new IllegalStateException(
            "The fleet's topic %s needs %s partitions, and has %s. Add the rest."
                .formatted(
                    name,
                    Integer.toString(PARTITIONS),
                    Integer.toString(found.partitions().size())));
      }
      return found;
    } catch (UnknownTopicOrPartitionException e) {
      throw new IllegalStateException(
          "The cluster has no topic "
              + name
              + " for the fleet. Create it, with "
              + PARTITIONS
              + " partitions.",
          e);
    }
  }

  /**
   * The group's offset for this partition has the id of the fleet's topic as its metadata. It is of
   * another topic, so that it outlives the fleet's.
   */
  Optional<TopicPartition> idHolder() {
    return cluster.topics().readings().map(readings -> new TopicPartition(readings, 0));
  }

  /** The id of the topic that the fleet last used, if the cluster remembers it. */
  Optional<String> lastId(Admin admin) {
    var options = new ListConsumerGroupOffsetsOptions().timeoutMs(cluster.millis());
    try {
      var offsets =
          await(admin.listConsumerGroupOffsets(group(), options).partitionsToOffsetAndMetadata());
      return idHolder()
          .map(offsets::get)
          .map(OffsetAndMetadata::metadata)
          .filter(id -> !id.isEmpty());
    } catch (GroupIdNotFoundException e) {
      return Optional.empty();
    }
  }

  static <T> T await(Future<T> answer) {
    try {
      return answer.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }
}
