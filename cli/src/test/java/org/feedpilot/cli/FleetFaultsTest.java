package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;
import static org.feedpilot.cli.FleetRig.DOSE;
import static org.feedpilot.cli.FleetRig.FEED;
import static org.feedpilot.cli.FleetRig.MEMBERS;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.assertj.core.api.SoftAssertions;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.agent.journal.entry.Replay;
import org.feedpilot.engine.document.Node;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.feedpilot.sandbox.plant.SimulatedReactor;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Three agents are killed, frozen and cut off at random moments, while their reactors are fed and
 * dosed. The full size is {@code -Dfleet.reactors=100 -Dfleet.faults=20}.
 */
@Tag("slow")
class FleetFaultsTest {
  private static final int REACTORS = Integer.getInteger("fleet.reactors", 12);
  private static final int FAULTS = Integer.getInteger("fleet.faults", 3);

  private static final double USUAL_DOSE = 0.001;

  private enum Fault {
    FREEZE,
    /** From the broker alone, so that only its lease keeps the agent from the OPC UA server. */
    CUT_FROM_BROKER,
    KILL,
    CUT_FROM_ALL
  }

  /** A command in the topic. A heartbeat has sequence 0. */
  private record Sent(long epoch, long sequence, Instant time, Map<String, Double> values) {}

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path folder;

  private final Random random = new Random(Long.getLong("fleet.seed", 1));

  /** By reactor and batch hour, what the pumps have truly given. */
  private final Map<String, NavigableMap<Double, double[]>> truth = new HashMap<>();

  private final Map<String, List<Sent>> commands = new HashMap<>();
  private final List<Double> outages = new ArrayList<>();
  private double excess;

  @Test
  void noReactorHasTwoWritersRepeatsADecisionOrDoseOrLosesATotal() throws Exception {
    // Steps for several times the usual length of the run, so that one batch spans it.
    try (var rig = new FleetRig(folder, REACTORS, 40 + 6 * FAULTS);
        var consumer = rig.topics.consumer(rig.topics.commands())) {
      rig.plant.reactors().forEach(this::meter);
      for (String member : MEMBERS) {
        rig.start(member);
      }
      for (String member : MEMBERS) {
        assertThat(rig.get(member, "fleet").get("member").text()).isEqualTo(member);
      }
      awaitAll(
          rig, reactor -> reactor.get("links").entries().values().stream().allMatch(Node::flag));
      rig.plant.start();
      awaitFeeding(rig);
      for (int n = 0; n < FAULTS; n++) {
        Thread.sleep(random.nextInt(4000));
        inflict(rig, n);
      }
      Instant mended = Instant.now();
      awaitFeeding(rig);
      for (String reactor : FleetRig.ON_OPC_UA) {
        await(reactor + " gets a setpoint")
            .atMost(CliProcess.TIMEOUT)
            .until(
                () ->
                    List.copyOf(rig.serverWrites).stream()
                        .anyMatch(
                            it ->
                                it.time().isAfter(mended)
                                    && it.request().contains(reactor + ".Setpoint")));
      }
      for (String member : MEMBERS) {
        rig.agents.get(member).signal("TERM");
      }
      for (String member : MEMBERS) {
        rig.agents.get(member).awaitExit();
        assertThat(rig.journal(member).verify(Optional.empty()).faults()).isEmpty();
      }
      while (consumer.endOffsets(consumer.assignment()).entrySet().stream()
          .anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
        consumer
            .poll(Duration.ofMillis(100))
            .forEach(record -> take(record.key(), Node.parseJson(record.value(), "command")));
      }
      judge(rig);
    }
  }

  private void inflict(FleetRig rig, int n) throws Exception {
    // The first are one of each kind, long enough for a takeover, and hit a reactor on OPC UA.
    boolean first = n < Fault.values().length;
    Fault fault = Fault.values()[first ? n : random.nextInt(Fault.values().length)];
    String drawn = MEMBERS.get(random.nextInt(MEMBERS.size()));
    String victim = first ? holderOfFirstReactor(rig) : drawn;
    long millis = first ? (fault == Fault.KILL ? 8000 : 13_000) : 2000 + random.nextInt(22_000);
    System.out.println(Instant.now() + " " + fault + " " + victim + " for " + millis + " ms");
    switch (fault) {
      case KILL -> rig.agents.get(victim).close();
      case FREEZE -> rig.agents.get(victim).signal("STOP");
      case CUT_FROM_BROKER -> rig.toBroker.get(victim).cut();
      case CUT_FROM_ALL ->
          List.of(rig.toBroker.get(victim), rig.toServer.get(victim)).forEach(TcpProxy::cut);
    }
    Thread.sleep(millis);
    switch (fault) {
      case KILL -> rig.start(victim);
      case FREEZE -> rig.agents.get(victim).signal("CONT");
      default ->
          List.of(rig.toBroker.get(victim), rig.toServer.get(victim)).forEach(TcpProxy::mend);
    }
    assertThat(rig.get(victim, "fleet").get("member").text()).isEqualTo(victim);
  }

  private static String holderOfFirstReactor(FleetRig rig) {
    return await()
        .atMost(CliProcess.TIMEOUT)
        .until(
            () -> rig.get("a", "reactors/BR1").find("member").map(JsonValues::text).orElse(""),
            MEMBERS::contains);
  }

  private static void awaitFeeding(FleetRig rig) {
    awaitAll(
        rig,
        reactor ->
            reactor.get("mode").text().equals("automatic")
                && reactor
                    .find("batch")
                    .flatMap(batch -> batch.find("sent"))
                    .flatMap(sent -> sent.find("feed"))
                    .filter(feed -> !JsonValues.text(feed).isEmpty())
                    .isPresent());
  }

  /** Waits until every member runs some reactors, and each reactor runs once and is like this. */
  private static void awaitAll(FleetRig rig, Predicate<Node> ready) {
    await()
        .atMost(CliProcess.TIMEOUT)
        .pollInterval(Duration.ofSeconds(1))
        .untilAsserted(
            () -> {
              List<String> running = new ArrayList<>();
              for (String member : MEMBERS) {
                List<String> own =
                    rig.get(member, "reactors").get("reactors").items().stream()
                        .filter(it -> it.get("runs_here").flag())
                        .map(it -> it.get("name").text())
                        .toList();
                assertThat(own).as(() -> rig.agents.get(member).err()).isNotEmpty();
                for (String name : own) {
                  Node reactor = rig.get(member, "reactors/" + name);
                  assertThat(reactor.get("runs_here").flag() && ready.test(reactor))
                      .as(() -> member + " " + reactor.plain())
                      .isTrue();
                }
                running.addAll(own);
              }
              assertThat(running)
                  .containsExactlyInAnyOrderElementsOf(PlantSettings.names(REACTORS));
            });
  }

  private void meter(SimulatedReactor reactor) {
    NavigableMap<Double, double[]> given = new ConcurrentSkipListMap<>(Map.of(0.0, new double[2]));
    truth.put(reactor.name(), given);
    double[] flow = new double[1];
    reactor.watch(
        now -> {
          Map.Entry<Double, double[]> last = given.lastEntry();
          given.put(
              now.hours(),
              new double[] {
                last.getValue()[FEED] + flow[0] * (now.hours() - last.getKey()), now.totals()[DOSE]
              });
          flow[0] = now.delivered()[FEED];
        });
  }

  private void take(String reactor, Node command) {
    commands
        .computeIfAbsent(reactor, unused -> new ArrayList<>())
        .add(
            new Sent(
                (long) command.get("epoch").number(),
                command.find("sequence").map(Node::integer).orElse(0),
                Instant.parse(command.get("time").text()),
                command.find("values").map(JsonValues::numbers).orElse(Map.of())));
  }

  private void judge(FleetRig rig) {
    Map<String, Map<String, List<Entry>>> journals = new HashMap<>();
    for (String member : MEMBERS) {
      rig.journal(member)
          .rows(
              row ->
                  journals
                      .computeIfAbsent(row.entry().reactor(), unused -> new HashMap<>())
                      .computeIfAbsent(member, unused -> new ArrayList<>())
                      .add(row.entry()));
    }
    var softly = new SoftAssertions();
    for (String reactor : PlantSettings.names(REACTORS)) {
      // The members stopped one after another, so the longest journal starts with each other one.
      Map<String, List<Entry>> copies = journals.get(reactor);
      String last =
          Collections.max(MEMBERS, Comparator.comparing(member -> copies.get(member).size()));
      List<Entry> entries = copies.get(last);
      copies.forEach(
          (member, copy) ->
              assertThat(copy)
                  .as(reactor + " on " + member)
                  .isEqualTo(entries.subList(0, copy.size())));
      List<Node> decisions = bodies(entries, Entry.DECISION);
      assertThat(decisions)
          .extracting(it -> it.get("sequence").integer())
          .as(reactor)
          .isEqualTo(IntStream.rangeClosed(1, decisions.size()).boxed().toList());
      assertThat(bodies(entries, Entry.MODE)).as(reactor + " stays in automatic mode").isEmpty();
      if (FleetRig.ON_OPC_UA.contains(reactor)) {
        softly.check(() -> judgeServerWrites(reactor, rig, entries));
      } else {
        softly.check(() -> judgeCommands(reactor, decisions));
      }
      softly.check(() -> judgeTotals(reactor, rig.journal(last), decisions));
    }
    System.out.printf(Locale.ROOT, "The most beyond a dose: %.1f%%%n", 100 * excess / USUAL_DOSE);
    assertThat(outages).isNotEmpty();
    Collections.sort(outages);
    System.out.printf(
        Locale.ROOT,
        "%d moves. From the last command to the successor's first setpoint: median %.1f s, longest %.1f s%n",
        outages.size(),
        outages.get(outages.size() / 2),
        outages.get(outages.size() - 1));
    softly.assertAll();
  }

  private static List<Node> bodies(List<Entry> entries, String kind) {
    return entries.stream().filter(entry -> entry.kind().equals(kind)).map(Entry::read).toList();
  }

  private void judgeCommands(String reactor, List<Node> decisions) {
    List<Sent> byTime =
        commands.get(reactor).stream().sorted(Comparator.comparing(Sent::time)).toList();
    assertThat(byTime).extracting(Sent::epoch).as(reactor + " has one writer at a time").isSorted();
    List<Sent> setpoints = byTime.stream().filter(sent -> sent.sequence() > 0).toList();
    assertThat(setpoints)
        .extracting(Sent::sequence)
        .as(reactor + " repeats no decision")
        .isSorted()
        .doesNotHaveDuplicates();
    Sent before = setpoints.get(0);
    for (Sent setpoint : setpoints) {
      assertThat(setpoint.sequence())
          .as(reactor + " has each setpoint on record")
          .isLessThanOrEqualTo(decisions.size());
      Node recorded = decisions.get((int) setpoint.sequence() - 1).get("setpoints");
      assertThat(setpoint.values()).containsEntry("feed", recorded.get("feed").number());
      long epoch = before.epoch();
      if (setpoint.epoch() != epoch) {
        outage(
            reactor,
            byTime.stream()
                .filter(it -> it.epoch() == epoch)
                .reduce((a, b) -> b)
                .orElseThrow()
                .time(),
            setpoint.time());
      }
      before = setpoint;
    }
  }

  /** The server has no epochs, so its writers must follow each other as the takeovers do. */
  private void judgeServerWrites(String reactor, FleetRig rig, List<Entry> entries) {
    Iterator<String> holders =
        bodies(entries, Entry.NOTE).stream()
            .map(note -> note.get("text").text().split(" ", -1)[1])
            .iterator();
    String holder = "";
    Instant lastAt = null;
    boolean fed = false;
    for (FleetRig.ServerWrite write :
        rig.serverWrites.stream()
            .filter(it -> it.request().contains(reactor + "."))
            .sorted(Comparator.comparing(FleetRig.ServerWrite::time))
            .toList()) {
      while (!holder.equals(write.member())) {
        assertThat(holders)
            .as("%s was written by %s out of turn at %s", reactor, write.member(), write.time())
            .hasNext();
        holder = holders.next();
        fed = false;
      }
      if (!fed && write.request().contains(reactor + ".Setpoint")) {
        fed = true;
        if (lastAt != null) {
          outage(reactor, lastAt, write.time());
        }
      }
      lastAt = fed ? write.time() : lastAt;
    }
  }

  private void outage(String reactor, Instant from, Instant to) {
    outages.add(Duration.between(from, to).toMillis() / 1000.0);
    if (Duration.between(from, to).toSeconds() >= 10) {
      System.out.println(from + " " + reactor + " waited " + Duration.between(from, to));
    }
  }

  private void judgeTotals(String reactor, JournalReader journal, List<Node> decisions) {
    assertThat(journal.batches(reactor)).as(reactor + " has one unbroken record").hasSize(1);
    Replay replay = journal.replay(journal.latest(reactor).orElseThrow());
    assertThat(replay.differences()).as(reactor).isEmpty();
    ControllerStatus.Batch batch = replay.controller().status().batch().orElseThrow();
    assertThat(batch.fed()[FEED])
        .as(reactor + "'s feed")
        .isCloseTo(given(reactor, FEED, batch.hours()), withinPercentage(2));
    assertThat(batch.fed()[DOSE])
        .as(reactor + "'s doses")
        .isCloseTo(given(reactor, DOSE, batch.hours()), withinPercentage(2));
    Map<Integer, Double> advised = new HashMap<>();
    decisions.forEach(
        it ->
            advised.merge(
                (int) it.get("hours").number(),
                it.get("recommended").get("bolus").number(),
                Math::max));
    double due = 0;
    for (int step = 0; step < batch.hours(); step++) {
      // A dose whose pump runs into the next step is completed there.
      boolean runsOn = step > 0 && given(reactor, DOSE, step) > given(reactor, DOSE, step - 0.01);
      due = (runsOn ? Math.max(0, due) : 0) + advised.getOrDefault(step, 0.0);
      due -= given(reactor, DOSE, step + 1) - given(reactor, DOSE, step);
      // The first step is left out: an agent that is still warming up is slow to stop a pump.
      double beyond = step == 0 ? 0 : -due;
      excess = Math.max(excess, beyond);
      assertThat(beyond)
          .as("what %s got beyond its dose in step %d", reactor, step)
          .isLessThan(USUAL_DOSE / 2);
    }
  }

  private double given(String reactor, int action, double hours) {
    Map.Entry<Double, double[]> before = truth.get(reactor).floorEntry(hours);
    Map.Entry<Double, double[]> after = truth.get(reactor).higherEntry(hours);
    double share =
        after == null ? 0 : (hours - before.getKey()) / (after.getKey() - before.getKey());
    return before.getValue()[action]
        + (after == null ? 0 : share * (after.getValue()[action] - before.getValue()[action]));
  }
}
