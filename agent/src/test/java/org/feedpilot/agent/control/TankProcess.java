package org.feedpilot.agent.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.policy.Region;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;

/**
 * A small process, and a policy that can be worked out by hand: feed = 0.02 + 0.004 (10 - sugar).
 */
public final class TankProcess {
  public static final String TEXT = text();
  public static final Bioprocess PROCESS = ProcessFile.parse(TEXT, "tank.yaml");
  private static final Policy TRAINED =
      Training.train(PROCESS, List.of(), new Training.Options(Method.HYBRID, 1, 0), Progress.NONE);
  public static final NamedPolicy POLICY = policy("v1", 0.02);

  private TankProcess() {}

  public static NamedPolicy policy(String version, double nominal) {
    var law =
        new Law(
            rows(20, nominal),
            IntStream.range(0, 20).mapToObj(t -> rows(1, -0.004, 0, 0)).toArray(double[][][]::new),
            rows(21, 10, 0, 0));
    var region = new Region(rows(21, 5, -1, 0), rows(21, 15, 100, 3));
    var policy = new Policy(TRAINED.provenance(), law, TRAINED.model(), region, List.of());
    return NamedPolicy.parse(version, PolicyFile.text(policy));
  }

  /** What the plant shows of a batch that has been fed 0.02 L/h. */
  public static List<Signal> frame(String batch, BatchState state, double hours) {
    return List.of(
        Signal.Reading.of("sugar", 10),
        Signal.Reading.of("product", 1 + hours),
        Signal.Reading.of("volume", 1 + 0.02 * hours),
        new Signal.ReadBack("feed", 0.02),
        new Signal.BatchStatus(batch, state, hours));
  }

  private static double[][] rows(int count, double... row) {
    return IntStream.range(0, count).mapToObj(t -> row.clone()).toArray(double[][]::new);
  }

  private static String text() {
    try (var in = TankProcess.class.getResourceAsStream("tank.yaml")) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
