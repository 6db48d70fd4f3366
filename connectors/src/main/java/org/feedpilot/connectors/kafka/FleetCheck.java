package org.feedpilot.connectors.kafka;

import static java.util.Objects.requireNonNull;
import static org.feedpilot.connectors.CheckResult.Level.FAULT;
import static org.feedpilot.connectors.CheckResult.Level.OK;
import static org.feedpilot.connectors.CheckResult.Level.WARNING;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.apache.kafka.clients.admin.DescribeConfigsOptions;
import org.apache.kafka.clients.admin.DescribeConsumerGroupsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.feedpilot.connectors.CheckResult;

/** A dry run of a fleet's topic and group. It writes nothing, and joins nothing. */
final class FleetCheck {
  private final FleetTopic topic;
  private final Cluster cluster;
  private final Duration longestBatch;
  private final List<CheckResult> results = new ArrayList<>();

  FleetCheck(FleetTopic topic, Duration longestBatch) {
    this.topic = topic;
    this.cluster = topic.cluster();
    this.longestBatch = longestBatch;
  }

  List<CheckResult> run() {
    try {
      Admin admin = Admin.create(cluster.settings(Map.of()));
      try {
        TopicDescription found = topic.describe(admin);
        results.add(KafkaCheck.access(found, /* reads= */ true, /* writes= */ true));
        if (found.partitions().stream().anyMatch(it -> it.replicas().size() < 2)) {
          add(WARNING, "It is on one broker, so the fleet stops with that broker. Replicate it.");
        }
        checkRetention(admin);
        checkGroup(admin);
      } finally {
        admin.close(Duration.ZERO);
      }
    } catch (RuntimeException e) {
      add(FAULT, topic.explain(e));
    }
    return results;
  }

  private void checkRetention(Admin admin) {
    var resource = new ConfigResource(ConfigResource.Type.TOPIC, topic.name());
    var options = new DescribeConfigsOptions().timeoutMs(cluster.millis());
    Config config;
    try {
      config =
          requireNonNull(
              FleetTopic.await(admin.describeConfigs(List.of(resource), options).all())
                  .get(resource));
    } catch (AuthorizationException e) {
      add(
          WARNING,
          "This login may not see its settings. Ask whether it keeps records for longer than a batch.");
      return;
    }
    long millis = Long.parseLong(config.get(TopicConfig.RETENTION_MS_CONFIG).value());
    long bytes = Long.parseLong(config.get(TopicConfig.RETENTION_BYTES_CONFIG).value());
    if (config.get(TopicConfig.CLEANUP_POLICY_CONFIG).value().contains("compact")) {
      add(FAULT, "Compaction would remove the batches' entries. Set cleanup.policy=delete.");
    } else if (millis >= 0 && millis < longestBatch.toMillis()) {
      add(
          WARNING,
          "It keeps records for %s h, and a batch lasts %s h. Raise retention.ms."
              .formatted(
                  Long.toString(Duration.ofMillis(millis).toHours()),
                  Long.toString(longestBatch.toHours())));
    } else if (millis < 0 && bytes < 0) {
      add(WARNING, "It keeps records for ever. Set retention.ms to the time of a few batches.");
    }
  }

  /** A group that does not exist yet shows only whether the login may see it. */
  private void checkGroup(Admin admin) {
    var options =
        new DescribeConsumerGroupsOptions()
            .includeAuthorizedOperations(true)
            .timeoutMs(cluster.millis());
    var refused =
        new CheckResult(FAULT, topic.group(), "This login may not read this group. Grant that.");
    try {
      ConsumerGroupDescription group =
          requireNonNull(
              FleetTopic.await(admin.describeConsumerGroups(List.of(topic.group()), options).all())
                  .get(topic.group()));
      Set<AclOperation> rights = group.authorizedOperations();
      results.add(
          rights != null && !rights.contains(AclOperation.READ)
              ? refused
              : members(group.members().size()));
    } catch (GroupIdNotFoundException e) {
      results.add(members(0));
    } catch (AuthorizationException e) {
      results.add(refused);
    }
  }

  private CheckResult members(int count) {
    return new CheckResult(
        OK, topic.group(), "The group has " + count + (count == 1 ? " member." : " members."));
  }

  private void add(CheckResult.Level level, String text) {
    results.add(new CheckResult(level, topic.name(), text));
  }
}
