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
import org.feedpilot.agent.refit.RefitResult.Outcome;
import org.feedpilot.engine.model.Progress;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Real child processes that succeed, fail, hang, starve and lose their parent. */
@Tag("slow")
@EnabledOnOs({OS.LINUX, OS.MAC})
class TrainerProcessTest {
  @TempDir Path store;

  @Test
  void whatAChildTrainedRebuildsInAnotherProcess() {
    try (var site = site("")) {
      assertThat(site.refit().outcome()).isEqualTo(Outcome.CANDIDATE);
      assertThat(site.policies.rebuild(REACTOR, "v1", Progress.NONE)).isTrue();
    }
  }

  @Test
  void aRefitThatFailsHarmsNothing() throws IOException {
    Files.writeString(store.resolve("past.csv"), "nonsense\n");
    try (var site = site("past: past.csv")) {
      RefitResult refit = site.refit();
      assertThat(refit.text()).contains("past.csv");
      assertHarmless(site, refit, Outcome.FAILED);
    }
  }

  @Test
  void aRefitThatIsKilledHarmsNothing() {
    try (var site = site("")) {
      CompletableFuture<RefitResult> refit = site.refits.request(REACTOR, "ana", "to see");
      trainer().destroyForcibly();
      assertHarmless(site, refit.join(), Outcome.FAILED);
    }
  }

  @Test
  void aRefitThatHangsIsEndedAndControlGoesOnMeanwhile() throws Exception {
    try (var site = site("deadline_seconds: 3")) {
      CompletableFuture<RefitResult> refit = site.refits.request(REACTOR, "ana", "to see");
      String pid = Long.toString(trainer().pid());
      assertThat(new ProcessBuilder("sh", "-c", "kill -STOP " + pid).start().waitFor()).isZero();
      site.run("b2", 0, 2);
      assertHarmless(site, refit.join(), Outcome.TIMED_OUT);
    }
  }

  @Test
  void aRefitThatStarvesHarmsNothing() throws IOException {
    Files.writeString(
        store.resolve("past.csv"),
        IntStream.range(0, 400_000)
            .mapToObj(i -> "A," + (1 + i / 25_000.0) + ",10,1,1,0.02")
            .collect(joining("\n", "batch,time,sugar,product,volume,feed\n", "\n")));
    try (var site = site("past: past.csv, memory_mb: 8")) {
      assertHarmless(site, site.refit(), Outcome.OUT_OF_MEMORY);
    }
  }

  @Test
  void closingTheAgentEndsItsChild() {
    CompletableFuture<RefitResult> refit;
    try (var site = site("")) {
      refit = site.refits.request(REACTOR, "ana", "to see");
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

  private RefitFixture site(String refit) {
    var site =
        new RefitFixture(
            store, "after_batch: false, " + refit, Optional.empty(), Isolation.CHILD_PROCESS);
    site.batch("b1", COMPLETE);
    return site;
  }

  private void assertHarmless(RefitFixture site, RefitResult refit, Outcome outcome) {
    assertThat(refit.outcome()).as(refit.text()).isEqualTo(outcome);
    assertThat(trainers()).isEmpty();
    assertThat(store.resolve("policies/.work")).isEmptyDirectory();
    assertThat(site.policies.ledger(REACTOR).versions()).hasSize(1);
    site.run("b2", 3, 4);
    assertThat(site.agent.reactors().get(0).snapshot().status().batch().orElseThrow().decision())
        .isPresent();
    RefitFixture.until(() -> site.notes().contains("refit_" + outcome.label() + " by ana: to see"));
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
