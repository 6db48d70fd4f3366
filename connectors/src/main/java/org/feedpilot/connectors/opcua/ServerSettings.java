package org.feedpilot.connectors.opcua;

import java.nio.file.Path;
import java.time.Duration;

/**
 * How to reach one OPC UA server.
 *
 * @param endpoint as in {@code opc.tcp://plc1:4840}
 * @param pki the folder of a {@link Pki}, which is not touched without security
 */
public record ServerSettings(
    String endpoint, SecurityMode security, Login login, Path pki, LinkTiming timing) {
  /** The protection of messages. A link uses exactly this, or does not connect. */
  public enum SecurityMode {
    NONE,
    SIGN,
    ENCRYPT
  }

  /** The user identity that the agent presents. */
  public sealed interface Login {
    /** No user. */
    record Anonymous() implements Login {}

    /** A user with a password. */
    record Password(String user, String password) implements Login {
      @Override
      public String toString() {
        return "user " + user;
      }
    }

    /** A user with a certificate and its private key. */
    record Certificate(Path certificate, Path key) implements Login {}
  }

  /**
   * The link's intervals and timeouts, all on the monotonic clock.
   *
   * @param interval asked of the server for sampling and publishing
   * @param poll the longest time between reads, whatever the subscription says
   * @param timeout the deadline of a call, and of a setpoint's reading back
   * @param heartbeatTimeout how long the plant's counter may stand still
   */
  public record LinkTiming(
      Duration interval, Duration poll, Duration timeout, Duration heartbeatTimeout) {
    public static final LinkTiming DEFAULT =
        new LinkTiming(
            Duration.ofMillis(250),
            Duration.ofSeconds(1),
            Duration.ofSeconds(5),
            Duration.ofSeconds(10));
  }
}
