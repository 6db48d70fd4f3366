package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.time.Clock;
import java.util.List;
import org.feedpilot.agent.journal.Journal;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Starts that fail. The service is restarted after status 1, and not after 2. */
@Timeout(300)
class RunCommandTest {
  @TempDir Path folder;

  @Test
  void aPortInUseIsRetryable() throws IOException {
    try (var held = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      run("store", "port: " + held.getLocalPort()).assertFails(1, "stop the program that holds");
    }
  }

  @Test
  void aLockedStoreIsRetryable() throws IOException {
    try (var unused = Journal.open(folder.resolve("store"), "", Clock.systemUTC())) {
      run("store", "port: 0").assertFails(1, "another agent is using this store");
    }
  }

  @Test
  void aStoreThatCannotBeMadeIsRetryable() throws IOException {
    Files.writeString(folder.resolve("mount"), "");
    run("mount/store", "port: 0").assertFails(1, "Check its permissions and space");
  }

  @Test
  @Tag("slow")
  void aBusyJournalIsRetryableAndNeedsNoBackup() throws Exception {
    Journal.open(folder.resolve("store"), "", Clock.systemUTC()).close();
    try (var other =
            DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("store/journal.db"));
        var statement = other.createStatement()) {
      statement.execute("BEGIN IMMEDIATE");
      Invocation run = run("store", "port: 0");
      run.assertFails(1, "Another program is writing to it");
      assertThat(run.err()).doesNotContain("backup");
    }
  }

  /** The driver fails in the same way when the folder is missing and when it is noexec. */
  @Test
  @Tag("slow")
  void anUnusableTemporaryFolderIsNamedWithItsCure() throws Exception {
    Path temporary = folder.resolve("absent");
    var command =
        CliProcess.command(
            List.of("-Dorg.sqlite.tmpdir=" + temporary),
            "run",
            "--config=" + agentFile("store", "port: 0"));
    try (var agent = new CliProcess(folder, command)) {
      assertThat(agent.awaitExit()).as(agent::err).isEqualTo(1);
      assertThat(agent.err())
          .contains(temporary.toString(), "noexec", "-Dorg.sqlite.tmpdir=FOLDER")
          .doesNotContain("backup");
    }
  }

  @Test
  void aWrongSectionMustBeEdited() throws IOException {
    run("store", "port: 70000").assertFails(2, "a port is from 1 to 65535");
  }

  @Test
  void theServiceRestartsAfterAllButBadInput() throws IOException {
    assertThat(Files.readAllLines(Path.of("cli/src/release/feedpilot.service")))
        .contains("Restart=on-failure", "RestartPreventExitStatus=2", "StartLimitIntervalSec=0");
  }

  private Invocation run(String store, String console) throws IOException {
    return Invocation.of("run", "--config", agentFile(store, console));
  }

  private Path agentFile(String store, String console) throws IOException {
    String text =
        """
        format: 1
        store: %s
        console: {%s}
        connections:
          plant: {opcua: {endpoint: 'opc.tcp://127.0.0.1:%s', namespace: 'urn:plant'}}
        reactors:
          BR1: {process: '%s', links: {plant: {prefix: BR1}}}
        """
            .formatted(
                store,
                console,
                CliProcess.freePort(),
                Path.of("config/yarrowia.yaml").toAbsolutePath());
    return Files.writeString(folder.resolve("agent.yaml"), text);
  }
}
