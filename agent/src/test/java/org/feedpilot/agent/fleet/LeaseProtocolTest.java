package org.feedpilot.agent.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import org.feedpilot.agent.journal.DatedEntry;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.connectors.kafka.FleetLog;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The rules of one partition's log, with time and the order of records in the test's hands. */
class LeaseProtocolTest {
  private static final long SECOND = 1_000_000_000L;

  private final List<FleetRecord.Part> log = new ArrayList<>();
  private long now;

  /** What {@link PartitionReplica} does for one member, without a journal or a group. */
  private final class Member {
    final String name;
    final long wallMillis;
    final PartitionState state = new PartitionState(Optional.empty(), () -> now);
    final List<String> journal = new ArrayList<>();
    final Deque<FleetRecord.Part> unsent = new ArrayDeque<>();
    Tenure tenure;

    Member(String name, long wallMillis) {
      this.name = name;
      this.wallMillis = wallMillis;
    }

    void step() {
      if ((tenure == null || tenure.hasEnded() || tenure.isReleased()) && state.isVacant()) {
        tenure =
            new Tenure(
                state.nextClaim(name, wallMillis), "", Clock.systemUTC(), () -> now, () -> {});
      }
      if (tenure != null) {
        tenure.begin();
        unsent.addAll(tenure.nextAppend(/* release= */ false));
      }
    }

    void send() {
      while (!unsent.isEmpty()) {
        log.add((FleetRecord.Part) FleetRecord.decode(unsent.remove().encode()).orElseThrow());
      }
    }

    void read() {
      for (long offset = state.next(); offset < log.size(); offset++) {
        assertThat(state.advance(offset)).isTrue();
        Optional<byte[]> bytes = state.take(log.get((int) offset));
        bytes.ifPresent(
            all ->
                EntryCodec.read(all).orElseThrow().forEach(it -> journal.add(it.entry().body())));
        if (bytes.isPresent() && tenure != null && tenure.claim().is(state.holder())) {
          tenure.readBack(state).ifPresent(done -> done.completed(Optional.empty()));
        }
      }
    }

    void cycle() {
      step();
      send();
      read();
    }

    boolean holds() {
      return tenure != null && tenure.isHeld();
    }
  }

  private static List<Entry> decision(String body) {
    return List.of(new Entry("BR1", "b1", Entry.DECISION, body));
  }

  static LongStream seeds() {
    return LongStream.rangeClosed(1, Long.getLong("fleet.seeds", 10));
  }

  /**
   * Every member thinks that the group has assigned it the partition, and their clocks are days
   * apart.
   */
  @ParameterizedTest
  @MethodSource("seeds")
  void howeverMembersStallThereIsOneHolderAndOneHistory(long seed) {
    var random = new Random(seed);
    List<Member> members =
        List.of(new Member("a", 900_000_000), new Member("b", 5), new Member("c", 400_000_000));
    long[][] stalledUntil = new long[members.size()][3];
    List<String> sent = new ArrayList<>();
    List<Long> epochs = new ArrayList<>();
    Map<Long, Set<String>> holders = new HashMap<>();
    for (int tick = 0; tick < 5000; tick++) {
      now += random.nextLong(SECOND / 5);
      for (int n = 0; n < members.size(); n++) {
        Member member = members.get(n);
        List<Runnable> parts = List.of(member::step, member::send, member::read);
        for (int part = 0; part < parts.size(); part++) {
          if (random.nextInt(400) == 0) {
            stalledUntil[n][part] = now + random.nextLong(15 * SECOND);
          } else if (now > stalledUntil[n][part]) {
            parts.get(part).run();
          }
        }
        if (member.holds()) {
          String body = member.name + tick;
          member.tenure.commit(decision(body), failure -> sent.add(body));
          epochs.add(member.tenure.epoch());
          holders
              .computeIfAbsent(member.tenure.epoch(), unused -> new HashSet<>())
              .add(member.name);
        }
      }
      assertThat(members.stream().filter(Member::holds).count()).isLessThan(2);
    }
    members.forEach(Member::read);

    assertThat(members).allMatch(member -> member.journal.equals(members.get(0).journal));
    assertThat(members.get(0).journal).containsSubsequence(sent);
    assertThat(epochs.stream().distinct()).isSorted();
    assertThat(holders).as("by epoch").allSatisfy((epoch, names) -> assertThat(names).hasSize(1));
    assertThat(Set.copyOf(epochs)).hasSizeGreaterThan(1);
  }

  @Test
  void whatAFrozenHolderAppendsAfterItsSuccessorsClaimCountsNowhere() {
    var frozen = new Member("a", 2000);
    var successor = new Member("b", 1000);
    frozen.cycle();
    frozen.cycle();
    frozen.tenure.commit(decision("late"), failure -> fail("it was sent"));
    frozen.step();
    successor.read();
    now += 7 * SECOND;
    successor.cycle();
    successor.cycle();

    frozen.cycle();
    successor.read();

    assertThat(List.of(frozen.holds(), successor.holds())).containsExactly(false, true);
    assertThat(successor.tenure.epoch()).isEqualTo(2001);
    assertThat(successor.journal).isEqualTo(frozen.journal).isEmpty();
  }

  @Test
  void aReleaseSparesTheSuccessorItsWait() {
    var first = new Member("a", 1);
    var second = new Member("b", 1);
    first.cycle();
    first.cycle();
    first.tenure.add(decision("last"));
    first.tenure.revoke();
    log.addAll(first.tenure.nextAppend(/* release= */ true));

    second.read();
    second.cycle();
    second.cycle();

    assertThat(second.holds() && second.tenure.isClearOfPredecessors(Duration.ofHours(1))).isTrue();
    assertThat(second.journal).containsExactly("last");
  }

  @Test
  void entriesThatNeedSeveralRecordsCountTogetherOrNotAtAll() {
    var holder = new Member("a", 1);
    String large = "é".repeat(FleetLog.MAX_RECORD_BYTES);
    holder.cycle();
    holder.tenure.commit(decision(large), failure -> {});
    holder.cycle();
    holder.tenure.commit(decision(large + "again"), failure -> fail("it was sent"));
    holder.step();
    holder.unsent.removeFirst();
    holder.cycle();

    assertThat(holder.journal).containsExactly(large);
  }

  @Test
  void aRecordOfANewerReleaseIsNotMistakenForNoise() {
    assertThat(FleetRecord.decode("{\"format\":2}\n".getBytes(UTF_8)))
        .contains(new FleetRecord.OfNewerRelease());
    assertThat(FleetRecord.decode("noise\n".getBytes(UTF_8))).isEmpty();
    var roster = new Roster(List.of());
    roster.introduce("a", Optional.empty());
    FleetRecord.Announcement own = roster.announcement(MemberRole.ACTIVE);
    byte[] newer =
        new String(own.encode(), UTF_8)
            .replace(own.release(), "9.0")
            .replace("\"format\":1", "\"format\":2")
            .getBytes(UTF_8);

    assertThat(roster.difference(own)).isEmpty();
    assertThat(
            roster.difference((FleetRecord.Announcement) FleetRecord.decode(newer).orElseThrow()))
        .contains("Member a runs release 9.0, and this one " + own.release() + ".");
  }

  @Test
  void ofTwoMembersThatDifferTheOneThatBecameActiveLaterYields() {
    var first = new Roster(List.of());
    var later = new Roster(List.of());
    var other = new FleetRecord.Announcement("b/1", "", MemberRole.ACTIVE, "9.0", Map.of());

    assertThat(first.takeOwn(MemberRole.ACTIVE)).isFalse();
    first.take(other, Duration.ZERO);
    later.take(other, Duration.ZERO);

    assertThat(first.takeOwn(MemberRole.ACTIVE)).isFalse();
    assertThat(later.takeOwn(MemberRole.ACTIVE)).isTrue();
    assertThat(later.mayJoin(/* ready= */ true)).isFalse();
  }

  /** Records outlive the release that wrote them. */
  @Test
  void aRecordOfFormatOneIsStillRead() {
    String head =
        "{\"term\":7,\"epoch\":1767600000000,\"member\":\"a/1\",\"released\":false,\"part\":0,\"parts\":1,\"format\":1}\n";
    String entry = "\0\0\0\0242026-01-05T10:00:00Z\0\0\0\3BR1\0\0\0\2b1\0\0\0\4mode\0\0\0\2{}";
    var part = (FleetRecord.Part) FleetRecord.decode((head + entry).getBytes(UTF_8)).orElseThrow();

    assertThat(part.claim()).isEqualTo(new Claim(7, 1767600000000L, "a/1"));
    assertThat(EntryCodec.read(part.bytes()).orElseThrow())
        .containsExactly(
            new DatedEntry(
                Instant.parse("2026-01-05T10:00:00Z"), new Entry("BR1", "b1", Entry.MODE, "{}")));
  }
}
