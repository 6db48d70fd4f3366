package org.feedpilot.cli.simulation;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.feedpilot.cli.operation.ShutdownList;
import org.feedpilot.cli.terminal.FlagRange;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.sandbox.opcua.ServerSecurity;
import org.feedpilot.sandbox.plant.Fault;
import org.feedpilot.sandbox.plant.FaultFile;
import org.feedpilot.sandbox.plant.Pace;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.PlantEventLog;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.feedpilot.sandbox.plant.SimulatedReactor;
import org.feedpilot.sandbox.plant.Watchdog;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "sandbox",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Serve a simulated plant, batch after batch, to test an agent against.")
public final class SandboxCommand extends Subcommand implements Runnable {

  @Mixin private PlantOptions plantOptions;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The port on 127.0.0.1; 0 takes a free one (default: 4840; for Kafka 9092).")
  private @Nullable Integer port;

  @Option(names = "--reactors", paramLabel = "N", description = "BR1, BR2 and so on (default: 1).")
  private int reactors = 1;

  @Option(
      names = "--batches",
      paramLabel = "N",
      description = "Exit after so many in each reactor.")
  private int batches = PlantSettings.ENDLESS;

  @Option(
      names = "--speed",
      paramLabel = "X",
      description = "Times real speed (default: 3600, an hour a second).")
  private double speed = 3600;

  @Option(
      names = "--lock-step",
      description = "Wait for the agent at each decision time, then jump to the next.")
  private boolean lockStep;

  @Option(
      names = "--samples",
      paramLabel = "N",
      description = "Readings from one decision to the next (default: 4; in lock step 1).")
  private @Nullable Integer samples;

  @Option(
      names = "--pause",
      paramLabel = "S",
      description = "Seconds between batches (default: 5).")
  private double pause = 5;

  @Option(
      names = "--watchdog",
      paramLabel = "S",
      description = "Seconds without the agent's heartbeat before the fallback (default: 10).")
  private double watchdog = Watchdog.DEFAULT.timeout().toSeconds();

  @Option(
      names = "--fallback",
      paramLabel = "recipe|hold|stop",
      description = "What the pumps do after that (default: recipe).")
  private Watchdog.Fallback fallback = Watchdog.DEFAULT.fallback();

  @Option(names = "--faults", paramLabel = "FILE", description = "A YAML file of scheduled faults.")
  private @Nullable Path faultFile;

  @Option(
      names = "--fault",
      paramLabel = "FAULT",
      description = "One more, as in \"kind: dead, sensor: oil, at: 40, for: 12\". Repeatable.")
  private List<String> faultTexts = new ArrayList<>();

  @Option(names = "--trace", description = "Print each accepted setpoint, as a line of JSON.")
  private boolean trace;

  @Mixin private VariationOptions noise;

  @ArgGroup(exclusive = false)
  private @Nullable SecurityOptions security;

  static final class SecurityOptions {
    @Option(
        names = "--pki",
        required = true,
        paramLabel = "DIR",
        description = "Accept only OPC UA clients that sign or encrypt, and are in DIR/trusted.")
    private Path pki;

    @Option(
        names = "--user",
        paramLabel = "NAME",
        description = "Ask for this login, with the password in " + PASSWORD + ".")
    private @Nullable String user;

    @Option(names = "--certificate-login", description = "Ask for a trusted certificate as login.")
    private boolean certificateLogin;

    ServerSecurity serverSecurity() {
      return new ServerSecurity.Secured(
          pki, Optional.ofNullable(user).map(SecurityOptions::account), certificateLogin);
    }

    private static ServerSecurity.Account account(String user) {
      String password = System.getenv(PASSWORD);
      if (password == null || password.isEmpty()) {
        throw new InputException(
            "--user needs a password in the environment, as " + PASSWORD + ".");
      }
      return new ServerSecurity.Account(user, password);
    }
  }

  private static final String PASSWORD = "FEEDPILOT_SANDBOX_PASSWORD";

  @Override
  public void run() {
    PlantSettings scenario = scenario(ProcessFile.read(plantOptions.processFile));
    if (security != null && plantOptions.kafka()) {
      throw new InputException("--pki is for OPC UA. Leave it out, or use --transport opcua.");
    } else if (port != null && plantOptions.cluster != null) {
      throw new InputException("With --kafka the sandbox opens no port. Leave --port out.");
    }
    ServerSecurity serverSecurity =
        security == null ? new ServerSecurity.Open() : security.serverSecurity();
    int chosen = FlagRange.port("--port", port != null ? port : plantOptions.kafka() ? 9092 : 4840);
    try (var plant = new Plant(scenario);
        var closers = new ShutdownList()) {
      String address = plantOptions.endpoint(chosen, serverSecurity, closers).apply(plant);
      out().println("Serving " + scenario.process().name() + " at " + address);
      for (SimulatedReactor reactor : plant.reactors()) {
        reactor.watch(new PlantEventLog(err()::println));
        reactor.onHarvest(
            it -> out().println(it.batch() + ": profit " + Numbers.text(it.profit(), 6)));
        if (trace) {
          reactor.onWrite(write -> out().println(Json.line(write)));
        }
      }
      plant.start();
      plant.await();
    }
  }

  private PlantSettings scenario(Bioprocess process) {
    FlagRange.whole("--reactors", reactors, 1, 10_000);
    var reader = new FaultFile(process, PlantSettings.names(reactors));
    var faults = new ArrayList<Fault>(faultFile == null ? List.of() : reader.read(faultFile));
    faultTexts.forEach(text -> faults.add(reader.parse(text)));
    int perStep = samples != null ? samples : lockStep ? 1 : 4;
    return new PlantSettings(
        process,
        noise.variation(),
        noise.seed,
        PlantSettings.campaignOf(Instant.now()),
        reactors,
        FlagRange.whole("--batches", batches, 1, PlantSettings.ENDLESS),
        new Pace(
            FlagRange.range("--speed", speed, 0.001, 1e9),
            lockStep,
            FlagRange.whole("--samples", perStep, 1, 14_400),
            seconds(FlagRange.range("--pause", pause, 0, 86_400))),
        new Watchdog(seconds(FlagRange.range("--watchdog", watchdog, 0.1, 86_400)), fallback),
        faults);
  }

  private static Duration seconds(double seconds) {
    return Duration.ofMillis(Math.round(1000 * seconds));
  }
}
