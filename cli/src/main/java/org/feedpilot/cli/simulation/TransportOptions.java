package org.feedpilot.cli.simulation;

import java.util.Optional;
import org.feedpilot.engine.document.InputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a simulated plant is reached. */
final class TransportOptions {
  enum Transport {
    OPCUA,
    KAFKA
  }

  @Option(
      names = "--transport",
      paramLabel = "opcua|kafka",
      description = "Default: opcua. For kafka, a broker is started.")
  private @Nullable Transport transport;

  @Option(
      names = "--kafka",
      paramLabel = "HOST:PORT",
      description = "Use this Kafka cluster, and start no broker.")
  private @Nullable String cluster;

  boolean kafka() {
    if (transport == Transport.OPCUA && cluster != null) {
      throw new InputException("--kafka and --transport opcua disagree. Leave one out.");
    }
    return transport == Transport.KAFKA || cluster != null;
  }

  Optional<String> cluster() {
    return Optional.ofNullable(cluster);
  }
}
