package org.feedpilot.cli.simulation;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.feedpilot.cli.terminal.FlagRange;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.plant.Pace;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.feedpilot.sandbox.plant.Watchdog;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.Variation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    sortOptions = false,
    description = "Train a policy, then run the agent with it on a simulated reactor.")
public final class DemoCommand extends Subcommand implements Callable<Integer> {
  private static final int PAST_BATCHES = 8;
  private static final double SENSOR_NOISE = 0.04;
  private static final Variation NOMINAL = new Variation(0, 0, 0, SENSOR_NOISE);
  private static final Variation VARIED = new Variation(1, 0, 0, SENSOR_NOISE);
  private static final int INTERACTIVE_BATCH_SECONDS = 140;

  @Option(names = "--once", description = "Run one batch as fast as possible, and exit.")
  private boolean once;

  @Option(names = "--json", description = "Print each batch's result as a line of JSON.")
  private boolean json;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The console's port; 0 takes a free one (default: 8080, if it is free).")
  private @Nullable Integer port;

  @Mixin private PlantOptions plantOptions;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "Past batches to train on (default: eight simulated ones).")
  private @Nullable Path data;

  @Option(
      names = "--method",
      paramLabel = "METHOD",
      description = "${COMPLETION-CANDIDATES} (default: hybrid, or dbn with --data).")
  private @Nullable Method method;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  private long seed = 1;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Map<String, Integer> console =
        port != null
            ? Map.of("port", FlagRange.port("--port", port))
            : once ? Map.of("port", 0) : Map.of();
    Bioprocess process = ProcessFile.read(plantOptions.processFile);
    PlantSettings scenario = scenario(process, seed, once, once ? 1 : PlantSettings.ENDLESS);
    List<Batch> past =
        data == null
            ? ExploratoryFeeds.batches(process, VARIED, PAST_BATCHES, Seeds.derive(seed, 0))
            : BatchFiles.read(process, List.of(data), err()::println);
    try (var demo = new Demo(scenario, plantOptions, err())) {
      String origin = data == null ? " simulated" : "";
      err().println("Training on " + past.size() + origin + " batches.");
      // The sandbox keeps the file's kinetics, and hybrid would fit them to the data's own plant.
      Method fallback = data == null ? Method.HYBRID : Method.DBN;
      var options = new Training.Options(method == null ? fallback : method, seed, 0);
      Policy policy = Training.train(process, past, options, progress());
      (verbose() ? policy.notes() : policy.remarks()).forEach(err()::println);
      policy.verdict().ifPresent(verdict -> err().println(verdict.text()));

      String link = demo.start(policy, past, console);
      if (!once) {
        (json ? err() : out()).println("Open the console: " + link);
        err().println("A batch takes " + INTERACTIVE_BATCH_SECONDS + " s. Ctrl-C ends the demo.");
      }
      for (int batch = 0; batch < scenario.batches(); batch++) {
        var result = DemoResult.of(scenario, demo.nextHarvest());
        out().println(json ? result.json() : result.table());
      }
    }
    return ExitCode.OK;
  }

  static PlantSettings scenario(Bioprocess process, long seed, boolean once, int batches) {
    double speed = 3600 * process.grid().end() / INTERACTIVE_BATCH_SECONDS;
    return new PlantSettings(
        process,
        once ? NOMINAL : VARIED,
        Seeds.derive(seed, 1),
        "demo",
        1,
        batches,
        new Pace(speed, once, once ? 1 : 4, Duration.ofSeconds(10)),
        // In lock step, a busy machine must not change the result.
        once ? new Watchdog(Duration.ofDays(1), Watchdog.Fallback.STOP) : Watchdog.DEFAULT,
        List.of());
  }
}
