package org.feedpilot.cli.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.sandbox.kafka.LocalBroker;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class LocalBrokerTest {
  /** Starts a broker, and never closes it. */
  static final class Parent {
    public static void main(String[] arguments) throws InterruptedException {
      System.out.println(new LocalBroker(0).await());
      Thread.sleep(Long.MAX_VALUE);
    }

    private Parent() {}
  }

  @Test
  void theBrokerAndItsFolderGoWhenItsParentIsKilled(@TempDir Path temporary) throws Exception {
    Process parent =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Djava.io.tmpdir=" + temporary,
                "-cp",
                System.getProperty("java.class.path"),
                Parent.class.getName())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try (var lines = parent.inputReader(UTF_8)) {
      assertThat(lines.readLine()).startsWith("127.0.0.1:");
      assertThat(temporary).isNotEmptyDirectory();
      ProcessHandle broker = parent.children().findFirst().orElseThrow();

      parent.toHandle().destroyForcibly();

      // An orphan that nobody reaps is still "alive", but has no command any more.
      KafkaFixture.await().until(() -> !broker.isAlive() || broker.info().command().isEmpty());
      assertThat(temporary).isEmptyDirectory();
    } finally {
      parent.destroyForcibly();
    }
  }

  @Test
  void aTakenPortIsRefusedAtOnce() throws Exception {
    try (var taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThatThrownBy(() -> new LocalBroker(taken.getLocalPort()))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("Choose another port");
    }
  }
}
