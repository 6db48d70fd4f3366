package org.feedpilot.cli.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.fleet.FleetStatus;
import org.feedpilot.agent.fleet.MemberRole;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.refit.PolicyVersions;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.cli.operation.AgentApplication;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.kafka.FleetTopic;
import org.feedpilot.engine.document.Node;
import org.feedpilot.sandbox.kafka.TopicClients;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Members in this process, on a real broker. The test is the plant, and sends each reading itself.
 */
@Tag("slow")
class FleetTest extends KafkaFixture {
  private static final Path SAMPLE =
      Path.of("cli/src/test/resources/org/feedpilot/cli/release-0.1.0");
  private static final List<String> TWELVE = PlantSettings.names(12);

  private Admin admin;
  private String topic;
  private List<String> reactors = List.of("BR1");
  private String settings = "process: tank.yaml, mode: automatic, resume: true";

  @BeforeEach
  void prepare() throws Exception {
    admin = closeAfter(Admin.create(Map.of("bootstrap.servers", servers)));
    topic = FleetTopic.under(prefix);
    Files.copy(SAMPLE.resolve("tank.yaml"), folder.resolve("tank.yaml"));
  }

  private void createFleetTopic() throws Exception {
    new TopicClients(servers, prefix).createTopics();
  }

  private Path file(String member) throws IOException {
    var text =
        new StringBuilder(
            """
        format: 1
        store: %s
        console: {port: 0}
        refit: {after_batch: false}
        connections:
          bus: {kafka: {servers: '%s', topics: %s, fleet: site, member: %1$s, receipts: false, max_age: 120s}}
        reactors:
        """
                .formatted(member, servers, prefix));
    reactors.forEach(
        it ->
            text.append(
                "  %s: {%s, sensors: {silence_seconds: 600}, links: {bus: {}}}%n"
                    .formatted(it, settings)));
    return Files.writeString(folder.resolve(member + ".yaml"), text);
  }

  private void useAnotherProcessFile() throws IOException {
    Files.writeString(
        folder.resolve("other.yaml"),
        Files.readString(folder.resolve("tank.yaml")).replace("capacity: 2", "capacity: 3"));
    settings = settings.replace("tank.yaml", "other.yaml");
  }

  private AgentApplication open(String member) throws IOException {
    return closeAfter(
        new AgentApplication(AgentFile.read(file(member)), new PrintWriter(new StringWriter())));
  }

  private AgentApplication start(String member) throws IOException {
    AgentApplication application = open(member);
    application.agent().connect();
    return application;
  }

  private static FleetStatus fleet(AgentApplication member) {
    return member.agent().fleet().orElseThrow().status();
  }

  private static void awaitRunning(AgentApplication member, int count) {
    await()
        .until(
            () ->
                member.agent().reactors().size() == count
                    && member.agent().reactors().stream()
                        .allMatch(it -> it.snapshot().status().links().containsValue(true)));
  }

  private static void awaitProblem(AgentApplication member, String text) {
    await()
        .untilAsserted(
            () -> assertThat(fleet(member).problems()).anyMatch(it -> it.text().contains(text)));
  }

  /** Sends all reactors' readings, and waits until the members that run them have decided. */
  private void decide(String batch, double hours, AgentApplication... members) throws Exception {
    send(batch, "running", hours);
    for (AgentApplication member : members) {
      for (Reactor reactor : member.agent().reactors()) {
        await()
            .until(
                () ->
                    member
                        .agent()
                        .history()
                        .latest(reactor.name())
                        .filter(it -> it.batch().equals(batch))
                        .filter(
                            it ->
                                member.agent().history().decisionTrend(it).points().stream()
                                    .anyMatch(point -> point.hours() == hours))
                        .isPresent());
      }
    }
  }

  private void send(String batch, String state, double hours) throws Exception {
    for (String reactor : reactors) {
      String json =
          message(
              "readings",
              "'time':'%s','batch':{'id':'%s','state':'%s','hours':%s},'values':{'sugar':10,'product':%s,'volume':%s},'applied':{'feed':0.015}"
                  .formatted(Instant.now(), batch, state, hours, 1 + hours, 1 + 0.015 * hours));
      publish("readings", reactor, json.replace("BR1", reactor).replace('\'', '"').getBytes(UTF_8));
    }
  }

  private static ControllerStatus.Batch batch(AgentApplication member) {
    return status(member.agent()).batch().orElseThrow();
  }

  private static void order(AgentApplication member, Order order) {
    member.agent().reactors().get(0).order("ana", "to test", order).join();
  }

  /** A GET, or a POST by an operator if there are fields. */
  private static HttpResponse<String> call(AgentApplication member, String path, String fields)
      throws Exception {
    var request =
        HttpRequest.newBuilder(URI.create(member.console().url() + path))
            .header(
                "Authorization",
                "Bearer " + member.console().signInLink("ana").replaceFirst(".*=", ""));
    if (!fields.isEmpty()) {
      request
          .header("Content-Type", "application/json")
          .POST(
              HttpRequest.BodyPublishers.ofString(
                  ("{'reason':'to test','confirm':true," + fields + "}").replace('\'', '"')));
    }
    return HttpClient.newHttpClient().send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  private static Node get(AgentApplication member, String path) throws Exception {
    return Node.parseJson(call(member, "api/v1/" + path, "").body(), path);
  }

  private static long takeovers(AgentApplication member, String reactor) {
    return member.agent().history().events(reactor, 100).stream()
        .filter(row -> row.entry().body().contains("\"takeover\""))
        .count();
  }

  @Test
  void onlyTheReactorsThatMustMoveDoSoAndAnyConsoleSaysWhereTheyRun() throws Exception {
    createFleetTopic();
    reactors = TWELVE;
    AgentApplication a = start("a");
    awaitRunning(a, 12);
    decide("b1", 0, a);
    AgentApplication b = start("b");
    await()
        .until(
            () ->
                fleet(b).holders().values().stream().filter(it -> it.name().equals("b")).count()
                    >= 4);
    await()
        .until(
            () ->
                !b.agent().reactors().isEmpty()
                    && a.agent().reactors().size() + b.agent().reactors().size() == 12);
    awaitRunning(b, b.agent().reactors().size());
    decide("b1", 1, a, b);

    assertThat(a.agent().reactors()).isNotEmpty().allMatch(it -> takeovers(a, it.name()) == 1);
    String moved = b.agent().reactors().get(0).name();
    await().until(() -> fleet(a).memberOf(moved).filter(it -> it.name().equals("b")).isPresent());
    assertThat(get(a, "reactors/" + moved).plain())
        .isEqualTo(
            Node.parse(
                    "{name: %s, process: tank, runs_here: false, member: b, console: '%s'}"
                        .formatted(moved, b.console().url()),
                    "")
                .plain());
    HttpResponse<String> refused =
        call(a, "api/v1/reactors/" + moved + "/mode", "'mode':'advisory'");
    assertThat(refused.statusCode()).isEqualTo(409);
    assertThat(refused.body()).contains(moved + " runs on member b, at " + b.console().url());
    assertThat(get(a, "reactors/" + moved + "/batches").get("total").integer()).isEqualTo(1);
    String metrics = call(a, "metrics", "").body();
    assertThat(metrics)
        .contains(
            "feedpilot_fleet_members 2", "feedpilot_fleet_runs_here{reactor=\"" + moved + "\"} 0");
    assertThat(
            Pattern.compile("feedpilot_fleet_[a-z_]+")
                .matcher(Files.readString(Path.of("docker/prometheus/rules.yml")))
                .results())
        .isNotEmpty()
        .allMatch(name -> metrics.contains(name.group()));

    b.close();
    awaitRunning(a, 12);
    decide("b1", 2, a);
    for (Reactor reactor : a.agent().reactors()) {
      assertThat(reactor.snapshot().status().mode()).isEqualTo(Mode.AUTOMATIC);
      assertThat(reactor.snapshot().status().batch().orElseThrow().fed()[0])
          .isCloseTo(0.03, within(1e-12));
    }
  }

  @Test
  void aMemberWithAStaleStoreGoesOnFromWhatTheOthersHaveDoneSince() throws Exception {
    createFleetTopic();
    Path policies = SAMPLE.resolve("store/policies");
    try (Stream<Path> paths = Files.walk(policies)) {
      for (Path path : paths.filter(Files::isRegularFile).toList()) {
        Path copy = folder.resolve("a/policies").resolve(policies.relativize(path));
        Files.copy(path, Files.createDirectories(copy.getParent()).resolve(copy.getFileName()));
      }
    }
    AgentApplication a = start("a");
    awaitRunning(a, 1);
    decide("b1", 0, a);
    order(a, new Order.Assay("sugar", 10.2, 0, false));
    decide("b1", 1, a);
    double[] estimate = batch(a).estimate().orElseThrow().state();
    a.close();

    AgentApplication b = start("b");
    awaitRunning(b, 1);
    assertThat(batch(b).estimate().orElseThrow().state()).isEqualTo(estimate);
    assertThat(batch(b).assays().all()).hasSize(1);
    decide("b1", 2, b);
    send("b1", "complete", 3);
    await().until(() -> b.agent().history().latest("BR1").orElseThrow().isComplete());
    decide("b2", 0, b);
    assertThat(batch(b).policy().orElseThrow().version())
        .as("as it was promoted on a")
        .isEqualTo("v1");
    assertThat(call(b, "api/v1/reactors/BR1/rollback", "'version':'recipe'").statusCode())
        .isEqualTo(200);
    b.agent().exclude(b.agent().history().batches("BR1").get(0), true, "ana", "it foamed").join();
    send("b2", "aborted", 1);
    await().until(() -> b.agent().history().latest("BR1").orElseThrow().outcome().isPresent());
    order(b, new Order.SetMode(Mode.FALLBACK));
    b.close();
    assertThatThrownBy(() -> PolicyVersions.of(file("b")).promote("BR1", "v1", "ana", "why not"))
        .hasMessageContaining("this member does not run it");

    AgentApplication again = start("a");
    awaitRunning(again, 1);
    assertThat(status(again.agent()).mode()).isEqualTo(Mode.FALLBACK);
    decide("b3", 0, again);
    assertThat(batch(again).policy()).as("as it was rolled back on b").isEmpty();
    JournalReader history = again.agent().history();
    assertThat(history.batches("BR1"))
        .extracting(it -> it.batch() + it.excluded().orElse(""))
        .containsExactly("b1it foamed", "b2", "b3");
    assertThat(history.batches("BR1")).allMatch(it -> history.replay(it).differences().isEmpty());
    assertThat(history.verify(Optional.empty()).faults()).isEmpty();
    assertThat(folder.resolve("b/policies/BR1/1/policy.json"))
        .hasSameTextualContentAs(policies.resolve("BR1/1/policy.json"));
  }

  @Test
  void withoutResumeASuccessorAdvisesAndStillGetsAnAssayThatCameInBetween() throws Exception {
    createFleetTopic();
    settings = "process: tank.yaml, mode: automatic";
    AgentApplication a = start("a");
    awaitRunning(a, 1);
    decide("b1", 0, a);
    a.close();
    publish("readings", message("assay", "'batch':'b1','hours':0.2,'values':{'sugar':9.9}"));

    AgentApplication b = start("b");
    awaitRunning(b, 1);
    decide("b1", 1, b);
    assertThat(status(b.agent()).mode()).isEqualTo(Mode.ADVISORY);
    assertThat(status(b.agent()).alarms()).extracting(Alarm::id).contains("restart");
    await().until(() -> batch(b).assays().all().size() == 1);
  }

  @Test
  void aMemberWhoseJournalFailsLeavesItsReactorToAnotherAndLaterCatchesUp() throws Exception {
    createFleetTopic();
    AgentApplication a = start("a");
    awaitRunning(a, 1);
    decide("b1", 0, a);
    Path away = Files.move(folder.resolve("a/journal.db"), folder.resolve("journal.db"));
    send("b1", "running", 1);
    awaitProblem(a, "journal.db is gone");
    AgentApplication b = start("b");
    awaitRunning(b, 1);
    decide("b1", 2, b);
    assertThat(status(b.agent()).mode()).isEqualTo(Mode.AUTOMATIC);

    Files.move(away, folder.resolve("a/journal.db"));
    b.close();
    awaitRunning(a, 1);
    decide("b1", 3, a);
    assertThat(status(a.agent()).mode()).isEqualTo(Mode.AUTOMATIC);
    assertThat(batch(a).fed()[0]).isCloseTo(0.045, within(1e-12));
    assertThat(a.agent().history().verify(Optional.empty()).faults()).isEmpty();
  }

  @Test
  void aMemberWithAnotherProcessFileStandsByAndTakesOverOnlyToAdvise() throws Exception {
    createFleetTopic();
    AgentApplication a = start("a");
    awaitRunning(a, 1);
    decide("b1", 0, a);
    decide("b1", 1, a);
    useAnotherProcessFile();
    AgentApplication b = start("b");
    awaitProblem(a, "Member b has other process files");
    awaitProblem(b, "Member a has other process files");
    await()
        .untilAsserted(
            () ->
                assertThat(status(a.agent()).alarms())
                    .extracting(Alarm::id)
                    .contains("fleet:members"));
    assertThat(fleet(b).self().role()).isEqualTo(MemberRole.STANDBY);

    a.close();
    awaitRunning(b, 1);
    decide("b1", 2, b);
    assertThat(status(b.agent()).mode()).isEqualTo(Mode.ADVISORY);
    assertThat(status(b.agent()).alarms()).extracting(Alarm::id).contains("store:takeover");
    assertThat(batch(b).fedAtMost()[0]).isCloseTo(0.03, within(1e-9));
  }

  @Test
  void ofMembersThatDifferAndStartTogetherOneRunsAllReactors() throws Exception {
    createFleetTopic();
    reactors = TWELVE;
    AgentApplication a = open("a");
    useAnotherProcessFile();
    AgentApplication b = open("b");
    List<AgentApplication> both = List.of(a, b);
    both.forEach(it -> it.agent().connect());

    await()
        .untilAsserted(
            () ->
                assertThat(both)
                    .extracting(it -> fleet(it).self().role() + " " + it.agent().reactors().size())
                    .containsExactlyInAnyOrder("ACTIVE 12", "STANDBY 0"));
    both.forEach(it -> awaitProblem(it, "has other process files"));
  }

  @Test
  void aMemberWhoseFileLackedAReactorDoesNotGuessItsTotals() throws Exception {
    createFleetTopic();
    reactors = List.of("BR1", "BR2");
    AgentApplication a = start("a");
    awaitRunning(a, 2);
    decide("b1", 0, a);
    a.close();
    reactors = List.of("BR1");
    AgentApplication lacking = start("b");
    awaitRunning(lacking, 1);
    lacking.close();

    reactors = List.of("BR1", "BR2");
    AgentApplication b = start("b");
    awaitRunning(b, 2);
    decide("b1", 1, b);
    assertThat(b.agent().reactors())
        .extracting(it -> it.snapshot().status().mode() + " " + it.knowsTotals())
        .containsExactly("AUTOMATIC true", "ADVISORY false");
  }

  @Test
  void aReactorThatCannotBeStartedIsAlarmedAndTriedAgainWhileItsNeighbourRuns() throws Exception {
    createFleetTopic();
    reactors = List.of("BR7", "BR10");
    assertThat(FleetTopic.partitionOf("BR7")).isEqualTo(FleetTopic.partitionOf("BR10"));
    AgentApplication a = start("a");
    awaitRunning(a, 2);
    decide("b1", 0, a);
    a.close();
    rewriteBeginning("'damaged' || body");

    AgentApplication again = start("a");
    awaitProblem(again, "This member cannot start BR7");
    awaitRunning(again, 1);
    decide("b1", 1, again);

    rewriteBeginning("substr(body, 8)");
    awaitRunning(again, 2);
    decide("b1", 2, again);
    assertThat(status(again.agent()).mode()).isEqualTo(Mode.AUTOMATIC);
    await().until(() -> fleet(again).problems().isEmpty());
  }

  private void rewriteBeginning(String body) throws SQLException {
    try (var journal =
            DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("a/journal.db"));
        var statement = journal.createStatement()) {
      statement.execute("PRAGMA busy_timeout = 60000");
      statement.execute(
          "UPDATE entry SET body = " + body + " WHERE reactor = 'BR7' AND kind = 'begin'");
    }
  }

  @Test
  void aSuccessorOfATopicThatWasCutShortAdvisesUntilItIsToldTheTotals() throws Exception {
    createFleetTopic();
    AgentApplication a = start("a");
    awaitRunning(a, 1);
    decide("b1", 0, a);
    var partition = new TopicPartition(topic, FleetTopic.partitionOf("BR1"));
    long end =
        admin
            .listOffsets(Map.of(partition, OffsetSpec.latest()))
            .partitionResult(partition)
            .get()
            .offset();
    decide("b1", 1, a);
    admin.deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(end))).all().get();
    awaitProblem(a, "no longer holds the start of the running batches of BR1");
    AgentApplication b = start("b");
    awaitProblem(b, "was cut short before this member read it");
    assertThat(fleet(b).self().role()).isEqualTo(MemberRole.STANDBY);

    a.close();
    awaitRunning(b, 1);
    decide("b1", 2, b);
    b.close();
    AgentApplication again = start("a");
    awaitRunning(again, 1);
    decide("b1", 3, again);
    assertThat(status(again.agent()).mode()).isEqualTo(Mode.ADVISORY);
    assertThat(status(again.agent()).alarms()).extracting(Alarm::id).contains("fleet:totals");
    assertThat(call(again, "api/v1/reactors/BR1", "").body())
        .contains("\"total\":null", "\"fed\":{\"feed\":null}");
    assertThatThrownBy(() -> order(again, new Order.SetMode(Mode.AUTOMATIC)))
        .hasMessageContaining("is not known");

    order(again, new Order.SetTotal(Map.of("feed", 0.05)));
    order(again, new Order.SetMode(Mode.AUTOMATIC));
    assertThat(get(again, "reactors/BR1").get("batch").get("fed").get("feed").number())
        .isEqualTo(0.05);
    assertThat(again.agent().history().verify(Optional.empty()).faults()).isEmpty();
  }

  @Test
  void aTopicThatIsMissingIsNamedAndOneThatIsMadeAnewIsNotTrusted() throws Exception {
    FleetTopic configured = AgentFile.fleetOf(file("a")).orElseThrow().topic();
    String missing =
        "The cluster has no topic " + topic + " for the fleet. Create it, with 12 partitions.";
    assertThat(configured.check(Duration.ofHours(20)))
        .containsExactly(new CheckResult(CheckResult.Level.FAULT, topic, missing));
    AgentApplication a = start("a");
    awaitProblem(a, missing);
    assertThat(call(a, "health/ready", "").statusCode()).isEqualTo(503);

    admin
        .createTopics(
            List.of(new NewTopic(topic, 2, (short) 1).configs(Map.of("retention.ms", "3600000"))))
        .all()
        .get();
    awaitProblem(a, "needs 12 partitions, and has 2");
    admin.createPartitions(Map.of(topic, NewPartitions.increaseTo(12))).all().get();
    awaitRunning(a, 1);
    assertThat(configured.check(Duration.ofHours(20)))
        .extracting(CheckResult::text)
        .contains(
            "It keeps records for 1 h, and a batch lasts 20 h. Raise retention.ms.",
            "The group has 1 member.");
    decide("b1", 0, a);

    admin.deleteTopics(List.of(topic)).all().get();
    awaitProblem(a, missing);
    awaitRunning(a, 0);
    a.close();
    createFleetTopic();
    // Neither a member that knew the old topic, nor one to which the new one just looks empty.
    for (String member : List.of("b", "a")) {
      AgentApplication successor = start(member);
      awaitRunning(successor, 1);
      decide("b1", member.equals("b") ? 1 : 2, successor);
      assertThat(status(successor.agent()).mode()).isEqualTo(Mode.ADVISORY);
      assertThat(successor.agent().reactors().get(0).knowsTotals()).isFalse();
      successor.close();
    }
  }
}
