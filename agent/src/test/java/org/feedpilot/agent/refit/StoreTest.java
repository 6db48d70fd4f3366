package org.feedpilot.agent.refit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.feedpilot.agent.refit.RefitFixture.REACTOR;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.agent.journal.Backup;
import org.feedpilot.agent.journal.RecordPendingException;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.training.Training;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoreTest {
  @TempDir Path store;

  @BeforeEach
  void copyTheSample() throws IOException {
    RefitFixture.copySample(store);
  }

  @Test
  void theFirstFormatOpensWhole() {
    PolicyVersions policies = RefitFixture.offline(store, "");
    Ledger ledger = policies.ledger(REACTOR);

    assertThat(ledger.versions())
        .map(ledger::status)
        .containsExactly(Ledger.VersionStatus.RETIRED, Ledger.VersionStatus.ACTIVE);
    assertThat(ledger.active().promotionCheck().orElseThrow().comparison().gains()).hasSize(40);
    assertThat(Training.hash(StoreCodec.batches(store.resolve("policies/BR1/1/batches.json"))))
        .isEqualTo(policies.policy(REACTOR, "v1").orElseThrow().policy().provenance().dataHash());
  }

  @Test
  void aRollBackBesideARunningAgentIsJournalledOnceAndSurvivesARestart() {
    try (var fixture = new RefitFixture(store, "")) {
      assertThat(fixture.refits.next(REACTOR)).isPresent();
      RefitFixture.offline(store, "").rollBack(REACTOR, "ben", "foam");
      RefitFixture.until(() -> fixture.policies.ledger(REACTOR).journalled() == 4);
      assertThat(fixture.refits.next(REACTOR)).isEmpty();
    }
    try (var fixture = new RefitFixture(store, "")) {
      assertThat(fixture.refits.next(REACTOR)).isEmpty();
      assertThat(fixture.notes()).hasSize(4).endsWith("rolled_back recipe by ben: foam");
      assertThatThrownBy(() -> fixture.policies.rollBack(REACTOR, "ben", "more"))
          .hasMessage("BR1 has no promotion to undo.");
    }
  }

  @Test
  void aNewPolicyInTheAgentFileTakesOverOnceAndIsKept() {
    try (var fixture =
        new RefitFixture(
            store, "", Optional.of(TankProcess.policy("a.json", 0.02)), Isolation.NONE)) {
      assertThat(fixture.refits.next(REACTOR).orElseThrow().version()).isEqualTo("a.json");
    }
    Optional<NamedPolicy> overwritten = Optional.of(TankProcess.policy("a.json", 0.03));
    try (var fixture = new RefitFixture(store, "", overwritten, Isolation.NONE)) {
      assertThat(fixture.refits.next(REACTOR).orElseThrow().version()).isEqualTo("a.json-2");
      fixture.policies.rollBack(REACTOR, "ben", "too rich");
    }
    try (var fixture = new RefitFixture(store, "", overwritten, Isolation.NONE)) {
      assertThat(fixture.refits.next(REACTOR).orElseThrow().policy().law().nominal()[0])
          .containsExactly(0.02);
    }
  }

  @Test
  void anAlteredPolicyNeverRunsAndCanBeRolledBack() throws IOException {
    Path file = store.resolve("policies/BR1/1/policy.json");
    Files.writeString(file, Files.readString(file).replace("\"seed\": 1", "\"seed\": 2"));

    assertThatThrownBy(() -> new RefitFixture(store, ""))
        .hasMessageContaining("is missing or altered");
    PolicyVersions policies = RefitFixture.offline(store, "");
    assertThat(policies.rollBack(REACTOR, "ben", "damaged").name()).isEqualTo("recipe");
    assertThatThrownBy(() -> policies.promote(REACTOR, "v1", "ben", "again"))
        .hasMessageContaining("is missing or altered");
  }

  @Test
  void alteredDataAreNotRebuiltFrom() throws IOException {
    Path file = store.resolve("policies/BR1/1/batches.json");
    Files.writeString(file, Files.readString(file).replace("1.02", "1.03"));

    assertThatThrownBy(() -> RefitFixture.offline(store, "").rebuild(REACTOR, "v1", Progress.NONE))
        .hasMessageContaining("has been altered");
  }

  @Test
  void aLostLedgerIsNotWrittenOver() throws IOException {
    Files.delete(store.resolve("policies/BR1/ledger.json"));

    assertThatThrownBy(() -> new RefitFixture(store, ""))
        .hasMessageContaining("ledger.json is missing");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\0\0\0", "{\"format\": 1, \"acts\": [", "{}", "{\"format\": 1}"})
  void aDamagedFileIsLeftAloneAndItsCureNamed(String text) throws IOException {
    Path data = Files.writeString(store.resolve("policies/BR1/1/batches.json"), text);
    assertThatThrownBy(() -> RefitFixture.offline(store, "").rebuild(REACTOR, "v1", Progress.NONE))
        .hasMessageContainingAll(data + " is damaged", "Restore it from a backup");

    Path policy = Files.writeString(store.resolve("policies/BR1/1/policy.json"), text);
    assertThatThrownBy(() -> new RefitFixture(store, ""))
        .hasMessageContainingAll(policy + " is missing or altered", "promote another version");

    Path ledger = Files.writeString(store.resolve("policies/BR1/ledger.json"), text);
    assertThatThrownBy(() -> new RefitFixture(store, ""))
        .hasMessageContainingAll(ledger + " is damaged", "Restore it from a backup, or move");
    assertThat(List.of(data, policy, ledger)).allSatisfy(it -> assertThat(it).hasContent(text));
  }

  @Test
  void aLedgerFromANewerReleaseIsNotCalledDamaged() throws IOException {
    Files.writeString(store.resolve("policies/BR1/ledger.json"), "{\"format\": 2}");

    assertThatThrownBy(() -> RefitFixture.offline(store, "").ledger(REACTOR))
        .hasMessageContaining("Upgrade")
        .hasMessageNotContaining("damaged");
  }

  @Test
  void versionsThatAreAllGoneRaiseAnAlarmOnce() throws IOException {
    try (var fixture = new RefitFixture(store, "")) {
      fixture.policies.rollBack(REACTOR, "ben", "foam");
    }
    Files.move(store.resolve("policies"), store.resolve("gone"));

    for (int alarms : new int[] {1, 0}) {
      try (var fixture = new RefitFixture(store, "")) {
        fixture.run("b1", 0, 0);
        assertThat(fixture.agent.reactors().get(0).snapshot().status().alarms())
            .filteredOn(alarm -> alarm.id().equals("store:policies"))
            .hasSize(alarms);
      }
    }
  }

  @Test
  void conflictingFilesAreRenamedNotOverwritten() throws IOException {
    Optional<NamedPolicy> own = Optional.of(TankProcess.policy("a.json", 0.02));
    try (var fixture = new RefitFixture(store, "", own, Isolation.NONE)) {
      Path copy = Files.writeString(store.resolve("policies/BR1/2/policy.json"), "damaged");
      fixture.policies.rollBack(REACTOR, "ben", "too rich");
      assertThat(copy).hasContent(own.orElseThrow().text());
      assertThat(copy.resolveSibling("policy.json.kept")).hasContent("damaged");

      // As when a refit follows the restoring of an older ledger.
      assertThat(fixture.policies.versionStore(REACTOR).newFolder(1)).isEmptyDirectory();
      assertThat(store.resolve("policies/BR1/1.kept/batches.json")).exists();
    }
  }

  @Test
  void aRollBackOnAFullDiskIsPendingAndThenJournalledOnce() throws SQLException {
    try (var fixture = new RefitFixture(store, "");
        var db = DriverManager.getConnection("jdbc:sqlite:" + store.resolve("journal.db"));
        var sql = db.createStatement()) {
      sql.execute("CREATE TRIGGER full BEFORE INSERT ON entry BEGIN SELECT RAISE(ABORT, ''); END");
      assertThatThrownBy(() -> fixture.policies.rollBack(REACTOR, "ben", "foam"))
          .isInstanceOf(RecordPendingException.class);
      assertThat(fixture.refits.next(REACTOR)).isPresent();

      sql.execute("DROP TRIGGER full");
      RefitFixture.until(() -> fixture.policies.ledger(REACTOR).journalled() == 4);

      assertThat(fixture.refits.next(REACTOR)).isEmpty();
      assertThat(fixture.notes()).containsOnlyOnce("rolled_back recipe by ben: foam");
    }
  }

  @Test
  void aBackupHasThePolicyVersions(@TempDir Path copy) {
    try (var fixture = new RefitFixture(store, "")) {
      Backup.write(store, copy);

      assertThat(RefitFixture.offline(copy, "").policy(REACTOR, "v1").orElseThrow().hash())
          .isEqualTo(fixture.refits.next(REACTOR).orElseThrow().hash());
    }
  }

  @Test
  void refusalsNameTheCure() {
    PolicyVersions policies = RefitFixture.offline(store, "");

    assertThatThrownBy(() -> policies.promote(REACTOR, "v2", "ana", "new"))
        .hasMessageContaining("v1");
    assertThatThrownBy(() -> policies.promote(REACTOR, "v1", "ana", "new"))
        .hasMessageContaining("already");
    assertThatThrownBy(() -> policies.promote(REACTOR, "recipe", "ana", " "))
        .hasMessageContaining("who and why");
    assertThatThrownBy(() -> policies.ledger("BR2")).hasMessageContaining("BR1");
    assertThatThrownBy(() -> RefitFixture.offline(store, "promot: automatic"))
        .hasMessageContaining("promote");
    assertThatThrownBy(() -> RefitFixture.offline(store, "past: gone.csv"))
        .hasMessageContaining("gone.csv");
    assertThatThrownBy(() -> RefitFixture.offline(store, "delay_hours: 1e300"))
        .hasMessageContaining("a year");
  }
}
