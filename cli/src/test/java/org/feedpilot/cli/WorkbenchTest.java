package org.feedpilot.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.RandomAccessFile;
import java.io.StringWriter;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedpilot.cli.workbench.Workbench;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.importer.draft.ColumnPart;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

@Tag("slow")
class WorkbenchTest {
  private static final Map<String, Object> CULTURE =
      Map.of(
          "balance.feeds.feed.glucose in g/L",
          200,
          "price in per g",
          2,
          "cost.feed in per mL",
          0.05,
          "time.step in h",
          24,
          "time.end in h",
          96,
          "actions.feed.max in mL",
          100,
          "vessel.capacity in mL",
          1500);

  private static final Pattern KEY_OR_FLAG =
      Pattern.compile(
          "\\b(data|balance|states|actions|vessel)\\.[a-z]| --[a-z]|process file|the draft|CHECK");

  /** With equations, so that it trains in moments. */
  private static final String OWN =
"""
format: 2
name: mine
time: {step: 1, end: 2}
states: {product: {unit: g/L, start: 1}}
actions: {feed: {unit: L/h, max: 1, recipe: 0.5}}
reward: product - total(feed)
kinetics: {parameters: {yield: 2}, derivatives: {product: yield * feed}}
""";

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  @TempDir Path home;
  private Path folder;
  private Workbench workbench;
  private URI address;
  private String token;

  @BeforeEach
  void start() {
    folder = home.resolve("lab");
    workbench = open();
    String[] link = workbench.signInLink().split("#token=", 2);
    address = URI.create(link[0]);
    token = link[1];
  }

  private Workbench open() {
    return new Workbench(
        folder, Optional.of(0), Feedpilot.class, new PrintWriter(new StringWriter()));
  }

  @AfterEach
  void stop() {
    workbench.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
../../run.csv        | run.csv
/tmp/run.csv         | tmp/run.csv
C:\\\\lab\\..\\run.csv   | C_/lab/run.csv
<b>run?.csv          | _b_run_.csv
week 1/con.csv       | week 1/_con.csv
""")
  void anUploadStaysInTheFolderWhateverItsName(String name, String stored) throws Exception {
    assertThat(upload(name, "a,b").statusCode()).isEqualTo(200);
    try (Stream<Path> all = Files.walk(home)) {
      assertThat(all.filter(file -> file.toString().endsWith(".csv")))
          .containsExactly(folder.resolve("batches").resolve(stored));
    }
  }

  @Test
  void whatIsNoSpreadsheetOrWouldLeaveByALinkIsRefused() throws Exception {
    for (String name : List.of("../process.yaml", ".hidden.csv", "..", "")) {
      assertRefused(upload(name, "x"), 415, "not a spreadsheet");
    }
    assertRefused(upload("x".repeat(300) + ".csv", "x"), 400, "too long");
    Path outside = Files.createDirectory(home.resolve("outside"));
    Files.writeString(outside.resolve("kept.csv"), "a,b");
    Files.createSymbolicLink(
        Files.createDirectory(folder.resolve("batches")).resolve("link"), outside);
    assertRefused(upload("link/new/run.csv", "x"), 400, "outside the workbench's folder");
    assertRefused(post("files/remove?name=batches/link/kept.csv", Map.of()), 400, "outside");
    assertRefused(post("files/remove?name=../outside/kept.csv", Map.of()), 404, "no file");
    assertThat(outside.toFile().list()).containsExactly("kept.csv");
  }

  @Test
  void aFileAndAFolderCannotTakeEachOthersPlace() throws Exception {
    json(upload("old.csv/run.csv", "kept"));
    assertRefused(upload("old.csv", "x"), 400, "the same name");
    assertRefused(upload("old.csv/run.csv/other.csv", "x"), 400, "the same name");
    assertThat(folder.resolve("batches/old.csv/run.csv")).hasContent("kept");
  }

  @Test
  void aWorkbookArrivesWholeAndEachOfItsSheetsIsABatch() throws Exception {
    byte[] workbook = UntidyLab.workbook();
    assertThat(workbook).hasSizeGreaterThan(16_384);
    json(send(signed("files?name=trial.xlsx").POST(BodyPublishers.ofByteArray(workbook))));
    assertThat(folder.resolve("batches/trial.xlsx")).hasBinaryContent(workbook);
    json(post("columns", Map.of("part:" + UntidyLab.DOSE, "dose")));
    json(post("culture", CULTURE));
    assertThat(get("batches").at("/variables/3/figures").values())
        .map(JsonNode::asDouble)
        .containsExactly(50.0, 190.0, 110.0, 100.0);

    json(upload("broken.xlsx", "PK, and no more"));
    assertThat(state().at("/files/0/uses/0").asString()).contains("not used");
    assertThat(state().at("/batches").asInt()).isEqualTo(4);
  }

  @Test
  void noCorrectionHoweverWrongBreaksThePagesOrNamesAKey() throws Exception {
    Path runs = UntidyLab.write(folder.resolve("runs"));
    Files.writeString(
        runs.resolve("latin.csv"), UntidyLab.sheet(1).replace("foam", "trüb"), ISO_8859_1);
    List<String> messages = new ArrayList<>();
    for (String column : List.of("Day", "Volume (mL)")) {
      var corrections = new ArrayList<>(List.of(Map.entry("unit:" + column, "rpm")));
      for (ColumnPart part : ColumnPart.values()) {
        corrections.add(Map.entry("part:" + column, part.name().toLowerCase(Locale.ROOT)));
      }
      for (var correction : corrections) {
        var all = new HashMap<>(Map.of("part:" + UntidyLab.DOSE, "dose"));
        all.put(correction.getKey(), correction.getValue());
        json(post("columns", all));
        JsonNode state = state();
        for (String key : List.of("problem", "notes", "uses", "remark")) {
          state.findValues(key).stream()
              .flatMap(it -> it.isArray() ? it.valueStream() : Stream.of(it))
              .forEach(it -> messages.add(it.asString()));
        }
        json(post("columns", Map.of(correction.getKey(), "")));
      }
    }

    assertThat(messages.stream().distinct())
        .anyMatch(it -> it.contains("Check the unit: \"rpm\" cannot be converted to \"h\"."))
        .anyMatch(it -> it.contains("was read as windows-1252."))
        .noneMatch(KEY_OR_FLAG.asPredicate());
  }

  @Test
  void aVerdictWithNoContentsOfTheFeedSaysWhereToGiveThem() throws Exception {
    UntidyLab.write(folder.resolve("runs"));
    json(
        post(
            "columns", Map.of("part:" + UntidyLab.DOSE, "rate", "unit:" + UntidyLab.DOSE, "mL/d")));
    var suggested = new HashMap<String, Double>();
    for (JsonNode question : state().at("/questions")) {
      if (question.at("/required").asBoolean()) {
        suggested.put(question.at("/id").asString(), question.at("/value").asDouble());
      }
    }
    json(post("culture", suggested));
    assertThat(finished("train", Map.of()).at("/verdict/against").toString())
        .contains("Say under Culture what is in the feed")
        .doesNotContainPattern(KEY_OR_FLAG);
  }

  @Test
  void trainingKeepsTheFilesThatItReplaces() throws Exception {
    String earlier = trainOwn(OWN);
    Files.writeString(folder.resolve("twin.yaml"), "mine");
    assertThat(finished("train", Map.of()).at("/job/state").asString()).isEqualTo("done");
    assertThat(setAside()).containsExactlyInAnyOrder(earlier, "mine");
  }

  @Test
  void uploadsPastALimitAreRefusedBeforeTheyAreRead() throws Exception {
    assertThat(announce("big.csv", (100 << 20) + 1)).contains(" 413 ", "a file may have 100 MB");
    Path batches = Files.createDirectory(folder.resolve("batches"));
    try (var sparse = new RandomAccessFile(batches.resolve("log.csv").toFile(), "rw")) {
      sparse.setLength(1000L << 20);
    }
    assertRefused(upload("one.csv", "x"), 413, "together may have 1000 MB");
    Files.writeString(batches.resolve("log.csv"), "");
    for (int i = 1; i < 500; i++) {
      Files.createFile(batches.resolve(i + ".csv"));
    }
    assertRefused(upload("one.csv", "x"), 413, "500 files at most");
    assertThat(upload("log.csv", "x").statusCode()).as("a replacement").isEqualTo(200);
  }

  @Test
  void aFileThatIsReplacedRemovedOrBrokenOffIsNotLost() throws Exception {
    upload("run.csv", "first");
    assertThat(announce("run.csv", 100_000)).doesNotContain(" 200 ");
    assertThat(folder.resolve("batches/run.csv")).hasContent("first");
    assertThat(json(upload("run.csv", "second")).at("/replaced").asBoolean()).isTrue();
    json(post("files/remove?name=batches/run.csv", Map.of()));
    assertThat(state().at("/files")).isEmpty();
    assertThat(setAside()).containsExactlyInAnyOrder("first", "second");
  }

  @Test
  void everyChangeNeedsAnOperatorOnThisSite() throws Exception {
    for (String path :
        List.of(
            "files?name=a.csv",
            "files/check",
            "files/remove",
            "columns",
            "columns/reset",
            "culture",
            "redraft",
            "train",
            "design",
            "cancel",
            "reactors/hand",
            "reactors/twin")) {
      var request =
          HttpRequest.newBuilder(address.resolve("api/v1/" + path))
              .POST(BodyPublishers.ofString("{}"));
      assertRefused(send(request), 401, "operator");
      assertRefused(
          send(
              request
                  .header("Authorization", "Bearer " + token)
                  .header("Origin", "http://elsewhere.example")),
          403,
          "other web sites");
    }
    assertThat(exchange("GET /api/v1/workbench HTTP/1.1\r\nHost: elsewhere.example\r\n\r\n"))
        .contains(" 403 ");
    assertThat(state().at("/files")).isEmpty();
  }

  @Test
  void aFolderServesOneWorkbenchAtATime() {
    assertThatThrownBy(this::open).hasMessageContaining("another workbench is using it");
  }

  @Test
  void theAnswersBecomeAProcessFileThatTheCommandLineReads() throws Exception {
    Path runs = UntidyLab.write(folder.resolve("runs"));
    json(post("columns", Map.of("part:" + UntidyLab.DOSE, "dose")));
    assertRefused(post("train", Map.of()), 409, "answer the questions");
    assertRefused(
        post("culture", with("time.step in h", 25)),
        400,
        "Decide the feed every: it does not divide");
    assertRefused(
        post("culture", with("balance.feeds.feed.glucose in g/L", 0)), 400, "what is in the doses");
    json(post("culture", CULTURE));

    Bioprocess process = ProcessFile.read(folder.resolve("process.yaml"));
    assertThat(process.definition().get("reward"))
        .isEqualTo("2 * cells * volume * 0.001 - 0.05 * total(feed)");
    assertThat(process.content(0, process.stateIndex("glucose"), 0)).isEqualTo(200);
    assertThat(process.recipe(1)[0]).as("the mean of the second doses").isEqualTo(22.5);
    assertThat(Invocation.of("data", "--process", folder.resolve("process.yaml"), runs).result())
        .contains("run 3,24,");
    assertThat(get("batches").at("/variables/3/figures/1").asDouble())
        .as("all that run 2 was given")
        .isEqualTo(190);

    // Answers outlast the workbench, but not a change of their unit.
    stop();
    start();
    assertThat(state().at("/described").asBoolean()).isTrue();
    json(post("columns", Map.of("unit:Glucose (g/L)", "mg/L")));
    assertThat(state().at("/described").asBoolean()).isFalse();
  }

  @Test
  void aColumnThatIsMadeAnOnlineSignalIsStillPlotted() throws Exception {
    UntidyLab.write(folder.resolve("runs"));
    json(
        post(
            "columns",
            Map.of("part:" + UntidyLab.DOSE, "dose", "part:Glucose (g/L)", "measurement")));
    JsonNode signal = get("batches").at("/variables/2");
    assertThat(signal.at("/name").asString()).isEqualTo("glucose");
    assertThat(signal.at("/series/0/values/0").asDouble()).isEqualTo(5);
  }

  @Test
  void filesWithNoVolumeGetAVesselFromTheAnswers() throws Exception {
    UntidyLab.write(folder.resolve("runs"));
    json(post("columns", Map.of("part:" + UntidyLab.DOSE, "dose", "part:Volume (mL)", "unused")));
    assertRefused(post("culture", CULTURE), 400, "Volume at inoculation");
    json(post("culture", with("states.volume.start in mL", 900)));
    Bioprocess process = ProcessFile.read(folder.resolve("process.yaml"));
    assertThat(process.start()[process.vessel().orElseThrow().volume()]).isEqualTo(900);
  }

  @Test
  void anEditedProcessFileIsNeverOverwritten() throws Exception {
    UntidyLab.write(folder.resolve("runs"));
    json(post("columns", Map.of("part:" + UntidyLab.DOSE, "dose")));
    Path file = folder.resolve("process.yaml");
    String edited = Files.readString(file) + "confidence: 95%\n";
    Files.writeString(file, edited);
    json(post("columns/reset", Map.of()));
    assertThat(state().at("/own").asBoolean()).isTrue();
    assertThat(file).hasContent(edited);
    json(post("redraft", Map.of()));
    assertThat(setAside()).containsExactly(edited);
  }

  @Test
  void aFailedOrCancelledTrainingLosesNothing() throws Exception {
    Files.writeString(folder.resolve("process.yaml"), OWN);
    assertThat(finished("train", Map.of()).at("/verdict/current").asBoolean()).isTrue();
    String policy = Files.readString(folder.resolve("policy.json"));
    Invocation.of(
            "train",
            "--process",
            folder.resolve("process.yaml"),
            "--out",
            home.resolve("policy.json"))
        .result();
    assertThat(home.resolve("policy.json")).as("the command line's").hasContent(policy);

    Files.writeString(folder.resolve("process.yaml"), OWN.replaceAll("kinetics.*", ""));
    assertThat(finished("train", Map.of()).at("/job/failure").asString())
        .contains("none was given");
    Files.writeString(folder.resolve("process.yaml"), OWN.replace("step: 1,", "step: 0.002,"));
    json(post("train", Map.of()));
    assertRefused(upload("run.csv", "x"), 409, "Wait for it, or cancel it");
    json(post("cancel", Map.of()));
    assertThat(
            ProcessHandle.current()
                .children()
                .filter(child -> child.info().commandLine().orElse("").contains(folder.toString())))
        .isEmpty();

    assertThat(state().at("/job/state").asString()).isEqualTo("cancelled");
    assertThat(state().at("/verdict/current").asBoolean()).isFalse();
    assertThat(folder.resolve("policy.json")).hasContent(policy);
    assertThat(send(HttpRequest.newBuilder(address.resolve("report.html"))).body())
        .contains("Use this policy");
  }

  @Test
  void aBatchByHandOutlastsTheWorkbenchAndKeepsItsPolicy() throws Exception {
    String first = trainOwn(OWN);
    orderByHand("start", Map.of("batch", "B1"));
    stop();
    String second = trainOwn(OWN.replace("end: 2}", "end: 3}"));
    start();
    json(post("reactors/hand", Map.of()));
    assertThat(state().at("/reactors/hand/under_way").asBoolean()).isTrue();
    assertThat(folder.resolve("reactor/policy.json")).hasContent(first);

    orderByHand("end", Map.of("outcome", "aborted"));
    assertThat(orderByHand("start", Map.of("batch", "B2")).at("/batch/end_hours").asDouble())
        .isEqualTo(3);
    assertThat(folder.resolve("reactor/policy.json")).hasContent(second);
  }

  private String trainOwn(String text) throws IOException {
    Path process = Files.writeString(folder.resolve("process.yaml"), text);
    Invocation.of("train", "--process", process, "--out", folder.resolve("policy.json")).result();
    return Files.readString(folder.resolve("policy.json"));
  }

  /** Opens the console of the reactor by hand, gives an order, and returns the reactor's state. */
  private JsonNode orderByHand(String order, Map<String, Object> keys) throws Exception {
    json(post("reactors/hand", Map.of()));
    String[] link = state().at("/reactors/hand/link").asString().split("#token=", 2);
    var body = new HashMap<>(keys);
    body.putAll(Map.of("reason", "a test", "confirm", true));
    String reactor = link[0] + "api/v1/reactors/BR1";
    json(
        send(
            HttpRequest.newBuilder(URI.create(reactor + "/" + order))
                .headers("Authorization", "Bearer " + link[1], "Content-Type", "application/json")
                .POST(BodyPublishers.ofString(Json.line(body)))));
    return json(send(HttpRequest.newBuilder(URI.create(reactor))));
  }

  @Test
  void aPolicyFromTheCommandLineCanBeForecastAndRun() throws Exception {
    trainOwn(OWN);
    assertThat(state().at("/verdict/validation").asString()).isEqualTo("unchecked");

    // The recipe makes 2 * 0.5 in each of two hours, and half of it early makes 0.5 less.
    JsonNode outcomes =
        json(post("what-if", Map.of("base", "recipe", "scales", Map.of("feed", List.of(0.5, 1)))))
            .at("/outcomes");
    double made = outcomes.at("/0/harvest/mean").asDouble() - 1;
    assertThat(made).isCloseTo(2, within(0.5));
    assertThat(outcomes.at("/2/harvest/mean").asDouble() - 1).isCloseTo(0.75 * made, within(0.05));
    assertThat(outcomes.at("/2/totals/0").asDouble()).isEqualTo(0.75);

    for (String kind : List.of("hand", "twin")) {
      json(post("reactors/" + kind, Map.of()));
      URI console = URI.create(state().at("/reactors/" + kind + "/link").asString());
      assertThat(send(HttpRequest.newBuilder(console.resolve("api/v1/reactors/BR1"))).body())
          .contains(kind.equals("hand") ? "advisory" : "automatic");
    }
    assertThat(send(HttpRequest.newBuilder(address.resolve("api/v1/workbench"))).body())
        .as("for a visitor")
        .doesNotContain("token=");
  }

  private static Map<String, Object> with(String key, Object value) {
    var answers = new HashMap<>(CULTURE);
    answers.put(key, value);
    return answers;
  }

  private List<String> setAside() throws IOException {
    try (Stream<Path> all = Files.walk(folder.resolve(".removed"))) {
      return all.filter(Files::isRegularFile).map(file -> Documents.read(file, 1 << 20)).toList();
    }
  }

  private JsonNode finished(String command, Object body) throws Exception {
    json(post(command, body));
    await()
        .atMost(CliProcess.TIMEOUT)
        .until(() -> !get("job").at("/state").asString().equals("running"));
    return state();
  }

  private JsonNode state() throws Exception {
    return get("workbench");
  }

  private JsonNode get(String path) throws Exception {
    return json(send(signed(path)));
  }

  private HttpResponse<String> post(String path, Object body) throws Exception {
    return send(
        signed(path)
            .header("Content-Type", "application/json")
            .POST(BodyPublishers.ofString(Json.line(body))));
  }

  private HttpResponse<String> upload(String name, String content) throws Exception {
    return send(
        signed("files?name=" + URLEncoder.encode(name, UTF_8))
            .POST(BodyPublishers.ofString(content)));
  }

  /** Begins an upload of so many bytes, and breaks it off. */
  private String announce(String name, long bytes) throws IOException {
    return exchange(
        "POST /api/v1/files?name=%s HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer %s\r\nContent-Length: %d\r\n\r\nabc"
            .formatted(name, token, bytes));
  }

  private String exchange(String request) throws IOException {
    try (var socket = new Socket(address.getHost(), address.getPort())) {
      socket.getOutputStream().write(request.getBytes(UTF_8));
      socket.shutdownOutput();
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  private HttpRequest.Builder signed(String path) {
    return HttpRequest.newBuilder(address.resolve("api/v1/" + path))
        .header("Authorization", "Bearer " + token);
  }

  private HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
    return http.send(request.build(), BodyHandlers.ofString());
  }

  private static JsonNode json(HttpResponse<String> response) {
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return JsonMapper.shared().readTree(response.body());
  }

  private static void assertRefused(HttpResponse<String> response, int status, String why) {
    assertThat(response.body()).contains(why);
    assertThat(response.statusCode()).isEqualTo(status);
  }
}
