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
import org.feedpilot.agent.refit.RefitResult.Outcome;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Progress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RefitServiceTest {
  @TempDir Path store;

  @Test
  void byDefaultOnlyAPersonPromotesAndThePolicyStaysForTheWholeBatch() {
    try (var site = new RefitFixture(store, "max_chance_worse: 100%, min_gain: 0")) {
      site.batch("b1", COMPLETE);
      assertThat(site.awaitRefit().outcome()).isEqualTo(Outcome.CANDIDATE);

      site.run("b2", 0, 3);
      assertThat(site.feeding()).isEqualTo("recipe");
      site.policies.promote(REACTOR, "v1", "ana", "it gains");
      site.run("b2", 4, 6);
      assertThat(site.feeding()).isEqualTo("recipe");
      site.show("b2", ABORTED, 7);
      site.run("b3", 0, 1);

      assertThat(site.feeding()).isEqualTo("v1");
      assertThat(site.notes())
          .containsExactly(
              "configured recipe by the agent file: The reactor starts on it.",
              "refitted v1 by the agent: A batch has finished.",
              "promoted v1 by ana: it gains");
    }
  }

  @Test
  void theRulePromotesOnlyWhatMeetsIt() {
    Optional<NamedPolicy> starving = Optional.of(TankProcess.policy("old", -1));
    try (var site = new RefitFixture(store, "promote: automatic", starving, Isolation.NONE)) {
      site.batch("b1", COMPLETE);
      assertThat(site.awaitRefit().outcome()).isEqualTo(Outcome.PROMOTED);
      assertThat(site.notes()).last().asString().startsWith("promoted v1 by the promotion rule");

      RefitResult again = site.refit();
      assertThat(again.outcome()).isEqualTo(Outcome.CANDIDATE);
      assertThat(again.version().orElseThrow().trial().orElseThrow().comparison().gain()).isZero();
      assertThat(site.refits.next(REACTOR).orElseThrow().version()).isEqualTo("v1");
    }
  }

  @Test
  void itLearnsFromWholeBatchesWithTheFeedReallyAppliedAndRebuildsToTheSameBytes() {
    try (var site = new RefitFixture(store, "after_batch: false")) {
      site.batch("good", COMPLETE);
      site.batch("aborted", ABORTED);
      site.batch("infected", COMPLETE);
      site.agent
          .exclude(site.agent.history().latest(REACTOR).orElseThrow(), true, "ana", "rods")
          .join();
      site.run("joined late", 10, 19);
      site.show("joined late", COMPLETE, 20);
      site.run("running", 0, 5);

      PolicyVersion version = site.refit().version().orElseThrow();

      assertThat(version.batches()).containsExactly("good");
      assertThat(version.notes())
          .contains(
              "Batch aborted is left out: it was aborted.",
              "Batch infected is left out: it is excluded, \"rods\".",
              "Batch joined late is left out: the agent missed 10 h of it.");
      Batch kept = StoreCodec.batches(store.resolve("policies/BR1/1/batches.json")).get(0);
      // The recipe asked for 0.015.
      assertThat(kept.actionsOver(0, 19)[0]).isCloseTo(0.02, within(1e-9));
      assertThat(site.policies.rebuild(REACTOR, "v1", Progress.NONE)).isTrue();
    }
  }

  @Test
  void aScheduleRefitsOnPastFilesAndThenFindsNothingNew() throws IOException {
    Files.writeString(
        store.resolve("past.csv"),
        IntStream.rangeClosed(0, 20)
            .mapToObj(t -> "A," + t + ",10," + (1 + t) + "," + (1 + t / 50.0) + ",0.02")
            .collect(joining("\n", "batch,time,sugar,product,volume,feed\n", "\n")));
    try (var site = new RefitFixture(store, "past: past.csv, every_hours: 0.0001")) {
      RefitFixture.until(() -> site.refits.activity(REACTOR).counts().containsKey(Outcome.SKIPPED));

      assertThat(site.policies.ledger(REACTOR).versions()).hasSize(2);
      assertThat(site.policies.ledger(REACTOR).newest().batches()).containsExactly("A");
    }
  }

  @Test
  void aRefitThatWasOwedWhenTheAgentStoppedIsMadeWhenItStarts() {
    try (var site = new RefitFixture(store, "delay_hours: 1")) {
      site.batch("b1", COMPLETE);
      RefitFixture.until(() -> site.refits.activity(REACTOR).waiting());
      assertThat(site.refits.activity(REACTOR).last()).isEmpty();
    }
    try (var site = new RefitFixture(store, "")) {
      assertThat(site.awaitRefit().version().orElseThrow().batches()).containsExactly("b1");
    }
  }

  @Test
  void requestsThatPileUpShareOneRefit() {
    try (var site = new RefitFixture(store, "")) {
      List<CompletableFuture<RefitResult>> requests =
          StoreFolders.inTurn(
              site.policies.root(),
              ".refit.lock",
              () ->
                  Stream.generate(() -> site.refits.request(REACTOR, "ana", "again"))
                      .limit(100)
                      .toList());

      assertThat(requests).allMatch(request -> request.join().outcome() == Outcome.SKIPPED);
      assertThat(site.refits.activity(REACTOR).counts().get(Outcome.SKIPPED)).isBetween(1L, 2L);
    }
  }
}
