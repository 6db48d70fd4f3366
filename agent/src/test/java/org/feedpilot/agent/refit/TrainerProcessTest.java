package org.feedpilot.agent.refit;

import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.feedpilot.agent.refit.RefitFixture.REACTOR;
import static org.feedpilot.connectors.Signal.BatchState.COMPLETE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.feedpilot.agent.refit.RefitResult.RefitOutcome;
import org.feedpilot.engine.model.Progress;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Real child processes that succeed, fail, hang, run out of memory and lose their parent. */
@Tag("slow")
@EnabledOnOs({OS.LINUX, OS.MAC})
class TrainerProcessTest {
  @TempDir Path store;

  @Test
  void whatAChildTrainedRebuildsInAnotherProcess() {
    try (var fixture = fixture("")) {
      assertThat(fixture.refit().outcome()).isEqualTo(RefitOutcome.CANDIDATE);
      assertThat(fixture.policies.rebuild(REACTOR, "v1", Progress.NONE)).isTrue();
    }
  }

  @Test
  void aRefitThatFailsHarmsNothing() throws IOException {
    Files.writeString(store.resolve("past.csv"), "nonsense\n");
    try (var fixture = fixture("past: past.csv")) {
      RefitResult refit = fixture.refit();
      assertThat(refit.text()).contains("past.csv");
      assertHarmless(fixture, refit, RefitOutcome.FAILED);
    }
  }

  @Test
  void aRefitThatIsKilledHarmsNothing() {
    try (var fixture = fixture("")) {
      CompletableFuture<RefitResult> refit = fixture.refits.request(REACTOR, "ana", "to see");
      trainer().destroyForcibly();
      assertHarmless(fixture, refit.join(), RefitOutcome.FAILED);
    }
  }

  @Test
  void aRefitThatHangsIsEndedAndControlGoesOnMeanwhile() throws Exception {
    try (var fixture = fixture("deadline_seconds: 3")) {
      CompletableFuture<RefitResult> refit = fixture.refits.request(REACTOR, "ana", "to see");
      String pid = Long.toString(trainer().pid());
      assertThat(new ProcessBuilder("sh", "-c", "kill -STOP " + pid).start().waitFor()).isZero();
      fixture.run("b2", 0, 2);
      assertHarmless(fixture, refit.join(), RefitOutcome.TIMED_OUT);
    }
  }

  @Test
  void aRefitThatRunsOutOfMemoryHarmsNothing() throws IOException {
    Files.writeString(
        store.resolve("past.csv"),
        IntStream.range(0, 400_000)
            .mapToObj(i -> "A," + (1 + i / 25_000.0) + ",10,1,1,0.02")
            .collect(joining("\n", "batch,time,sugar,product,volume,feed\n", "\n")));
    try (var fixture = fixture("past: past.csv, memory_mb: 8")) {
      assertHarmless(fixture, fixture.refit(), RefitOutcome.OUT_OF_MEMORY);
    }
  }

  @Test
  void closingTheAgentEndsItsChild() {
    CompletableFuture<RefitResult> refit;
    try (var fixture = fixture("")) {
      refit = fixture.refits.request(REACTOR, "ana", "to see");
      trainer();
    }
    assertThat(trainers()).isEmpty();
    assertThat(refit).isCompletedExceptionally();
  }

  /** The system closes a dead parent's pipes, however it died. This child waits for its job. */
  @Test
  void aChildEndsWhenItsParentsPipeCloses() throws Exception {
    Path job = store.resolve("job.json");
    assertThat(new ProcessBuilder("mkfifo", job.toString()).start().waitFor()).isZero();
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String path = System.getProperty("java.class.path");
    Process child =
        new ProcessBuilder(java, "-cp", path, Trainer.class.getName(), store.toString()).start();
    try (FileChannel unwritten = FileChannel.open(job, WRITE)) {
      assertThat(unwritten.isOpen() && child.isAlive()).isTrue();
      child.getOutputStream().close();
      assertThat(child.waitFor(120, SECONDS)).isTrue();
    } finally {
      child.destroyForcibly();
    }
  }

  private RefitFixture fixture(String refit) {
    var fixture =
        new RefitFixture(
            store, "after_batch: false, " + refit, Optional.empty(), Isolation.CHILD_PROCESS);
    fixture.batch("b1", COMPLETE);
    return fixture;
  }

  private void assertHarmless(RefitFixture fixture, RefitResult refit, RefitOutcome outcome) {
    assertThat(refit.outcome()).as(refit.text()).isEqualTo(outcome);
    assertThat(trainers()).isEmpty();
    assertThat(store.resolve("policies/.work")).isEmptyDirectory();
    assertThat(fixture.policies.ledger(REACTOR).versions()).hasSize(1);
    fixture.run("b2", 3, 4);
    assertThat(fixture.agent.reactors().get(0).snapshot().status().batch().orElseThrow().decision())
        .isPresent();
    RefitFixture.until(
        () -> fixture.notes().contains("refit_" + outcome.label() + " by ana: to see"));
  }

  private static ProcessHandle trainer() {
    RefitFixture.until(() -> !trainers().isEmpty());
    return trainers().get(0);
  }

  private static List<ProcessHandle> trainers() {
    return ProcessHandle.current()
        .children()
        .filter(child -> child.info().commandLine().orElse("").contains("ExitOnOutOfMemoryError"))
        .toList();
  }
}
