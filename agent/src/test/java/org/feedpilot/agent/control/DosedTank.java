package org.feedpilot.agent.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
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
 * A small process with a daily dose, and a policy that can be worked out by hand: bolus = 0.03 +
 * 0.005 (8 - sugar).
 */
public final class DosedTank {
  public static final int SUGAR = 0;
  public static final int VOLUME = 2;
  public static final int BOLUS = 0;
  public static final int WATER = 1;
  public static final Bioprocess PROCESS = ProcessFile.parse(text(), "dosed-tank.yaml");
  private static final Policy TRAINED =
      Training.train(PROCESS, List.of(), new Training.Options(Method.HYBRID, 1, 0), Progress.NONE);
  public static final NamedPolicy POLICY = policy(0, 4);

  private DosedTank() {}

  /** One that also feeds so much water from the second day on, and harvests at this grid point. */
  public static NamedPolicy policy(double water, int harvest) {
    double[][] nominal = {{0.03, 0}, {0.03, water}, {0.03, water}, {0.03, water}};
    double[][] gain = {{-0.005, 0, 0}, {0, 0, 0}};
    var law =
        new Law(nominal, new double[][][] {gain, gain, gain, gain}, rows(8, 0, 0))
            .harvestingAt(harvest);
    var region = new Region(rows(2, 0, 0), rows(25, 100, 3));
    return NamedPolicy.parse(
        "v1",
        PolicyFile.text(new Policy(TRAINED.provenance(), law, TRAINED.model(), region, List.of())));
  }

  private static double[][] rows(double... row) {
    return new double[][] {row, row, row, row, row};
  }

  /** The process with some text of its file replaced: each old text is followed by its new one. */
  public static Bioprocess edited(String... edits) {
    String text = text();
    for (int k = 0; k < edits.length; k += 2) {
      text = text.replace(edits[k], edits[k + 1]);
    }
    return ProcessFile.parse(text, "dosed-tank.yaml");
  }

  private static String text() {
    try (var in = DosedTank.class.getResourceAsStream("dosed-tank.yaml")) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
