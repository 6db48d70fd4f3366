package org.feedpilot.benchmarks.load;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import org.feedpilot.cli.simulation.TemporaryFolder;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.kafka.LocalBroker;
import org.feedpilot.sandbox.kafka.TopicClients;
import org.feedpilot.sandbox.opcua.OpcUaPlantServer;
import org.feedpilot.sandbox.opcua.ServerSecurity;
import org.feedpilot.sandbox.plant.Pace;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.feedpilot.sandbox.plant.Watchdog;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.Variation;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the load, and prints what was measured. */
@Command(
    name = "load",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    sortOptions = false,
    description =
        "Load an agent or a fleet, in heaps of 512 MB, with many reactors in automatic mode.")
public final class Load implements Callable<Integer> {
  private static final Variation VARIED = new Variation(1, 0, 0, 0.04);
  private static final double SETTLE_SECONDS = 5;

  @Option(names = "--opcua", description = "Use OPC UA and simulated cultures, not Kafka.")
  private boolean opcUa;

  @Option(names = "--agents", description = "More than one share the reactors as a fleet.")
  private int agents = 1;

  @Option(names = "--reactors")
  private int reactors = 1000;

  @Option(names = "--rate", description = "Readings a second, of all reactors together.")
  private double rate = 20_000;

  @Option(names = "--seconds", description = "How long the agent is measured.")
  private double seconds = 600;

  @Option(names = "--warm-up", description = "Seconds of load before each measurement.")
  private double warmUp = 60;

  @Option(names = "--bare-seconds", description = "How long the bare loop is measured.")
  private double bareSeconds = 60;

  @Option(names = "--step-seconds", description = "From one decision of a reactor to its next.")
  private double stepSeconds = 10;

  @Option(names = "--in-step", description = "All reactors decide at once, as over OPC UA.")
  private boolean inStep;

  @Option(names = "--process")
  private Path processFile = Path.of("config/yarrowia.yaml");

  @Option(names = "--method")
  private Method method = Method.HYBRID;

  @Option(names = "--java", description = "An option for the agent's runtime. Repeatable.")
  private List<String> javaOptions = new ArrayList<>();

  public static void main(String[] arguments) {
    var command = new CommandLine(new Load()).setCaseInsensitiveEnumValuesAllowed(true);
    System.exit(command.execute(arguments));
  }

  static void print(String figure, Object value) {
    System.out.printf(Locale.ROOT, "  %-26s %s%n", figure, value);
  }

  @Override
  public Integer call() throws IOException, InterruptedException, ExecutionException {
    if (agents < 1 || (opcUa && agents > 1)) {
      System.err.println("--agents must be at least 1, and with --opcua only 1.");
      return CommandLine.ExitCode.USAGE;
    }
    Bioprocess process = ProcessFile.read(processFile);
    Path folder = Files.createTempDirectory("feedpilot-load");
    try {
      // The refit gets one batch more than the first policy, so it has something to learn.
      List<Batch> past = ExploratoryFeeds.batches(process, VARIED, 9, 1);
      Policy policy =
          Training.train(
              process, past.subList(0, 8), new Training.Options(method, 1, 0), Progress.NONE);
      PolicyFile.write(folder.resolve("policy.json"), policy);
      Files.copy(processFile, folder.resolve("process.yaml"));
      Files.writeString(folder.resolve("past.csv"), BatchTable.text(process, past));
      System.out.printf(
          Locale.ROOT,
          "%d reactors, %.0f readings and %.1f decisions a second, for %.0f s, on %d cores%n",
          reactors,
          rate,
          reactors / stepSeconds,
          seconds,
          Runtime.getRuntime().availableProcessors());
      if (opcUa) {
        overOpcUa(process, folder);
      } else {
        overKafka(process, ClosedLoop.run(new Culture(process, VARIED, 2), policy), folder);
      }
    } finally {
      new TemporaryFolder(folder).close();
    }
    return 0;
  }

  private ReplayedPlant.LoadSchedule schedule(Bioprocess process) {
    double records = rate / process.states().stream().filter(State::measured).count();
    int scansPerStep = (int) Math.max(1, Math.round(stepSeconds * records / reactors));
    return new ReplayedPlant.LoadSchedule(reactors, records, scansPerStep, !inStep);
  }

  private void overKafka(Bioprocess process, SimulatedBatch batch, Path folder)
      throws IOException, InterruptedException, ExecutionException {
    try (var broker = new LocalBroker(0)) {
      String servers = broker.await();
      var bare = new TopicClients(servers, "bare");
      var real = new TopicClients(servers, "agent");
      bare.createTopics();
      real.createTopics();

      System.out.println("A bare consume-and-produce loop");
      double bareMillis;
      try (var subject = new MeasuredProcess(BareLoop.class, List.of(), servers, bare.prefix());
          var plant = new ReplayedPlant(process, batch, schedule(process), bare)) {
        measure(List.of(subject), bareSeconds, Optional.of(plant));
        bareMillis = report(plant);
      }

      System.out.println(
          agents == 1 ? "The agent, over Kafka" : "A fleet of " + agents + " agents");
      String fleet = agents == 1 ? "" : ", fleet: load";
      String connection =
          "kafka: {servers: '" + servers + "', topics: " + real.prefix() + fleet + "}";
      List<MeasuredProcess> subjects = new ArrayList<>();
      try {
        while (subjects.size() < agents) {
          subjects.add(agent(folder, subjects.size() + 1, connection, "key"));
        }
        sendAll(subjects, AgentUnderLoad.AWAIT);
        try (var plant = new ReplayedPlant(process, batch, schedule(process), real)) {
          measure(subjects, seconds, Optional.of(plant));
          double ratio = report(plant) / bareMillis;
          print("p99 round trip / bare", String.format(Locale.ROOT, "%.1f", ratio));
        }
      } finally {
        subjects.forEach(MeasuredProcess::close);
      }
    }
  }

  private static double report(ReplayedPlant plant) {
    print("round trip at the plant", plant.roundTrips());
    print("lost decisions", plant.unanswered());
    return plant.roundTrips().millis(0.99);
  }

  private void overOpcUa(Bioprocess process, Path folder) throws IOException, InterruptedException {
    double speed = 3600 * process.grid().duration(0) / stepSeconds;
    var pace = new Pace(speed, false, schedule(process).scansPerStep(), Duration.ofSeconds(2));
    var settings =
        new PlantSettings(
            process,
            VARIED,
            1,
            "load",
            reactors,
            PlantSettings.ENDLESS,
            pace,
            Watchdog.DEFAULT,
            List.of());
    System.out.println("The agent, over OPC UA");
    try (var plant = new Plant(settings);
        var server = new OpcUaPlantServer(plant, 0, new ServerSecurity.Open())) {
      String address =
          "endpoint: '" + server.endpoint() + "', namespace: '" + OpcUaPlantServer.NAMESPACE;
      try (var subject = agent(folder, 1, "opcua: {" + address + "'}", "prefix")) {
        subject.send(AgentUnderLoad.AWAIT);
        plant.start();
        measure(List.of(subject), seconds, Optional.empty());
      }
    }
  }

  /** Starts an agent. {@code naming} is the key under which a link takes a reactor's name. */
  private MeasuredProcess agent(Path folder, int number, String connection, String naming)
      throws IOException {
    var text = new StringBuilder("format: 1\nstore: store" + number + "\nconsole: {port: 0}\n");
    text.append("refit: {after_batch: false, past: past.csv}\n");
    text.append("connections: {plant: {").append(connection).append("}}\nreactors:\n");
    for (String name : PlantSettings.names(reactors)) {
      text.append("  " + name + ": {process: process.yaml, policy: policy.json, mode: automatic,");
      text.append(agents == 1 ? "" : " resume: true,");
      text.append(" links: {plant: {" + naming + ": " + name + "}}}\n");
    }
    Path file = Files.writeString(folder.resolve("agent" + number + ".yaml"), text);
    return new MeasuredProcess(AgentUnderLoad.class, javaOptions, file.toString());
  }

  /** The first of the processes also refits, from half-way on. */
  private void measure(List<MeasuredProcess> subjects, double span, Optional<ReplayedPlant> plant)
      throws IOException, InterruptedException {
    sleep(warmUp);
    sendAll(subjects, AgentUnderLoad.COLLECT);
    sleep(SETTLE_SECONDS);
    Duration cpu = cpu(subjects);
    sendAll(subjects, AgentUnderLoad.MEASURE);
    plant.ifPresent(it -> it.measure(true));
    sleep(span / 2);
    plant.ifPresent(it -> print("round trip, first half", it.roundTrips()));
    subjects.get(0).send(AgentUnderLoad.REFIT);
    sleep(span / 2);
    plant.ifPresent(it -> it.measure(false));
    sendAll(subjects, AgentUnderLoad.STOP);
    double cores = cpu(subjects).minus(cpu).toMillis() / 1000.0 / span;
    sleep(SETTLE_SECONDS);
    sendAll(subjects, AgentUnderLoad.REPORT);
    print("cores used", String.format(Locale.ROOT, "%.2f", cores));
  }

  private static void sendAll(List<MeasuredProcess> subjects, String command) throws IOException {
    for (MeasuredProcess subject : subjects) {
      subject.send(command);
    }
  }

  private static Duration cpu(List<MeasuredProcess> subjects) {
    return subjects.stream().map(MeasuredProcess::cpu).reduce(Duration.ZERO, Duration::plus);
  }

  private static void sleep(double seconds) throws InterruptedException {
    MILLISECONDS.sleep(Math.round(1000 * seconds));
  }
}
