package org.feedpilot.agent.refit;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedpilot.agent.refit.RefitFixture.REACTOR;
import static org.feedpilot.connectors.Signal.BatchState.ABORTED;
import static org.feedpilot.connectors.Signal.BatchState.COMPLETE;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.agent.refit.RefitResult.RefitOutcome;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Progress;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RefitServiceTest {
  @TempDir Path store;

  @Test
  void byDefaultOnlyAPersonPromotesAndThePolicyStaysForTheWholeBatch() {
    try (var fixture = new RefitFixture(store, "max_chance_worse: 100%, min_gain: 0")) {
      fixture.batch("b1", COMPLETE);
      assertThat(fixture.awaitRefit().outcome()).isEqualTo(RefitOutcome.CANDIDATE);

      fixture.run("b2", 0, 3);
      assertThat(fixture.runningVersion()).isEqualTo("recipe");
      fixture.policies.promote(REACTOR, "v1", "ana", "it gains");
      fixture.run("b2", 4, 6);
      assertThat(fixture.runningVersion()).isEqualTo("recipe");
      fixture.sendFrame("b2", ABORTED, 7);
      fixture.run("b3", 0, 1);

      assertThat(fixture.runningVersion()).isEqualTo("v1");
      assertThat(fixture.notes())
          .containsExactly(
              "configured recipe by the agent file: The reactor starts on it.",
              "refitted v1 by the agent: A batch has finished.",
              "promoted v1 by ana: it gains");
    }
  }

  @Test
  @Tag("slow")
  void theRulePromotesOnlyWhatMeetsIt() {
    Optional<NamedPolicy> underfeeding = Optional.of(TankProcess.policy("old", -1));
    try (var fixture =
        new RefitFixture(store, "promote: automatic", underfeeding, Isolation.NONE)) {
      fixture.batch("b1", COMPLETE);
      assertThat(fixture.awaitRefit().outcome()).isEqualTo(RefitOutcome.PROMOTED);
      assertThat(fixture.notes()).last().asString().startsWith("promoted v1 by the promotion rule");

      RefitResult again = fixture.refit();
      assertThat(again.outcome()).isEqualTo(RefitOutcome.CANDIDATE);
      assertThat(again.version().orElseThrow().promotionCheck().orElseThrow().comparison().gain())
          .isZero();
      assertThat(fixture.refits.next(REACTOR).orElseThrow().version()).isEqualTo("v1");
    }
  }

  @Test
  @Tag("slow")
  void itLearnsFromWholeBatchesWithTheFeedReallyAppliedAndRebuildsToTheSameBytes() {
    try (var fixture = new RefitFixture(store, "after_batch: false")) {
      fixture.batch("good", COMPLETE);
      fixture.batch("aborted", ABORTED);
      fixture.batch("infected", COMPLETE);
      fixture
          .agent
          .exclude(fixture.agent.history().latest(REACTOR).orElseThrow(), true, "ana", "rods")
          .join();
      fixture.run("joined late", 10, 19);
      fixture.sendFrame("joined late", COMPLETE, 20);
      fixture.run("running", 0, 5);

      PolicyVersion version = fixture.refit().version().orElseThrow();

      assertThat(version.batches()).containsExactly("good");
      assertThat(version.notes())
          .contains(
              "Batch aborted is left out: it was aborted.",
              "Batch infected is left out: it is excluded, \"rods\".",
              "Batch joined late is left out: the agent missed 10 h of it.");
      Batch kept = StoreCodec.batches(store.resolve("policies/BR1/1/batches.json")).get(0);
      // The recipe asked for 0.015.
      assertThat(kept.actionsOver(0, 19)[0]).isCloseTo(0.02, within(1e-9));
      assertThat(fixture.policies.rebuild(REACTOR, "v1", Progress.NONE)).isTrue();
    }
  }

  @Test
  @Tag("slow")
  void aScheduleRefitsOnPastFilesAndThenFindsNothingNew() throws IOException {
    Files.writeString(
        store.resolve("past.csv"),
        IntStream.rangeClosed(0, 20)
            .mapToObj(t -> "A," + t + ",10," + (1 + t) + "," + (1 + t / 50.0) + ",0.02")
            .collect(joining("\n", "batch,time,sugar,product,volume,feed\n", "\n")));
    try (var fixture = new RefitFixture(store, "past: past.csv, every_hours: 0.0001")) {
      RefitFixture.until(
          () -> fixture.refits.activity(REACTOR).counts().containsKey(RefitOutcome.SKIPPED));

      assertThat(fixture.policies.ledger(REACTOR).versions()).hasSize(2);
      assertThat(fixture.policies.ledger(REACTOR).newest().batches()).containsExactly("A");
    }
  }

  @Test
  void aRefitThatWasPendingWhenTheAgentStoppedRunsWhenItStarts() {
    try (var fixture = new RefitFixture(store, "delay_hours: 1")) {
      fixture.batch("b1", COMPLETE);
      RefitFixture.until(() -> fixture.refits.activity(REACTOR).waiting());
      assertThat(fixture.refits.activity(REACTOR).last()).isEmpty();
    }
    try (var fixture = new RefitFixture(store, "")) {
      assertThat(fixture.awaitRefit().version().orElseThrow().batches()).containsExactly("b1");
    }
  }

  @Test
  void queuedRequestsShareOneRefit() {
    try (var fixture = new RefitFixture(store, "")) {
      List<CompletableFuture<RefitResult>> requests =
          StoreFolders.withLock(
              fixture.policies.root(),
              ".refit.lock",
              () ->
                  Stream.generate(() -> fixture.refits.request(REACTOR, "ana", "again"))
                      .limit(100)
                      .toList());

      assertThat(requests).allMatch(request -> request.join().outcome() == RefitOutcome.SKIPPED);
      assertThat(fixture.refits.activity(REACTOR).counts().get(RefitOutcome.SKIPPED))
          .isBetween(1L, 2L);
    }
  }
}
