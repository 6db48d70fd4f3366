package org.feedpilot.connectors.kafka;

import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.SaslAuthenticationException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.feedpilot.connectors.PlantText;

/** A failure of Kafka's clients for an operator: its cause and remedy, without secrets. */
final class KafkaErrors {
  private KafkaErrors() {}

  static String of(Throwable failure, Cluster cluster) {
    return PlantText.printable(cluster.withoutSecrets(explain(failure, cluster.servers())));
  }

  static String blocked(TopicPartition partition) {
    return "A producer has left a transaction open on partition %s of %s"
            .formatted(partition.partition(), partition.topic())
        + ", so no later record there can be read. Restart that producer, or find and abort the"
        + " transaction with kafka-transactions.sh.";
  }

  private static String explain(Throwable failure, String servers) {
    Throwable cause = failure.getCause();
    if (failure instanceof TopicMonitor.TopicRecreated) {
      return root(failure) + ".";
    } else if (failure instanceof TimeoutException) {
      return "No broker answers at "
          + servers
          + ". Check that the cluster runs, that the addresses it advertises can be reached, and"
          + " that security.protocol is the one it expects.";
    } else if (failure instanceof SslAuthenticationException) {
      return "The TLS handshake failed: "
          + root(failure)
          + ". Check ssl.truststore.location, and that the broker's certificate names its host.";
    } else if (failure instanceof SaslAuthenticationException) {
      return "The cluster refused the login: "
          + root(failure)
          + ". Check sasl.mechanism and sasl.jaas.config.";
    } else if (failure instanceof AuthorizationException) {
      return root(failure) + ". Ask the cluster's owner to grant it to this login.";
    } else if (failure instanceof UnknownTopicOrPartitionException) {
      return root(failure) + ". Create it, or correct its name.";
    }
    return cause != null
        ? explain(cause, servers)
        : "Kafka's client failed: " + root(failure) + ". Check servers and client.";
  }

  private static String root(Throwable failure) {
    Throwable cause = failure.getCause();
    String message = failure.getMessage();
    if (cause != null) {
      return root(cause);
    }
    return message == null ? failure.toString() : message.replaceAll("\\.$", "");
  }
}
