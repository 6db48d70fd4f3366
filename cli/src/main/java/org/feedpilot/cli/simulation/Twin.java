package org.feedpilot.cli.simulation;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.ProcessFile;

/** One simulated batch that a policy feeds, with a console to watch it in. */
public final class Twin implements AutoCloseable {
  private final Demo demo;
  private final String link;

  private Twin(Demo demo, String link) {
    this.demo = demo;
    this.link = link;
  }

  /**
   * Inoculates the batch. The process file has the equations, and the past batches serve a refit.
   */
  public static Twin start(Path processFile, Policy policy, List<Batch> past, PrintWriter err)
      throws IOException, InterruptedException {
    var options = new PlantOptions();
    options.processFile = processFile;
    var demo =
        new Demo(
            DemoCommand.scenario(ProcessFile.read(processFile), 1, /* once= */ false, 1),
            options,
            err);
    try {
      return new Twin(demo, demo.start(policy, past, Map.of("port", 0)));
    } catch (RuntimeException | InterruptedException e) {
      demo.close();
      throw e;
    }
  }

  /** A link to the console that signs an operator in. */
  public String link() {
    return link;
  }

  @Override
  public void close() {
    demo.close();
  }
}
