package org.feedpilot.sandbox.published;

import static org.feedpilot.sandbox.study.ProcessVariants.section;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.network.Published;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.process.Reward;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.Variation;
import org.feedpilot.sandbox.study.ProcessVariants;

/**
 * The procedure of one replication. The plant is the process file's nominal one. Each training
 * batch starts at x (1 + spread |z|) and is read as x (1 + z / kappa). One batch without noise is
 * then scored. With one seed, every method gets the same batches, and a larger set begins with the
 * smaller.
 *
 * @param process the plant, with the start of the scored batch and the reward that methods optimise
 * @param original as its file has it: the start of training batches, and the lab's column names
 */
record Protocol(Bioprocess process, Bioprocess original, double startSpread, double parametersOff) {
  private static final int START = 0;
  private static final int SENSORS = 1;
  private static final int FEEDS = 2;
  private static final int PARAMETERS = 3;

  static Protocol read(Node node, Path studyFile) {
    node.allow("process", "optimise", "start_spread", "scored_start", "parameters_off");
    Bioprocess plant = ProcessVariants.read(studyFile, node.get("process"));
    Map<String, Object> definition =
        node.find("optimise")
            .map(score -> plant.scoredBy(score.oneOf(plant.scores().keySet())))
            .orElse(plant)
            .definition();
    List<String> states = plant.states().stream().map(State::name).toList();
    node.entries("scored_start", states)
        .forEach((name, x) -> section(definition, "states", name).put("start", x.number()));
    double off = node.get("parameters_off").fraction();
    if (off >= 1) {
      throw node.get("parameters_off").error("it must be under 100%.");
    }
    return new Protocol(
        ProcessFile.of(definition), plant, node.get("start_spread").fraction(), off);
  }

  /** One of the process's scores by its name, or any expression that could be a reward. */
  Reward measure(Node expression) {
    if (process.scores().containsKey(expression.text())) {
      return process.scores().get(expression.text());
    }
    Map<String, Object> definition = process.definition();
    definition.put(
        "reward",
        expression.text().equals("reward") ? definition.get("reward") : expression.text());
    try {
      return ProcessFile.of(definition).reward();
    } catch (InputException e) {
      throw expression.error(String.valueOf(e.getMessage()));
    }
  }

  /** This protocol on a grid of so many points, harvest included. */
  Protocol withPoints(int points) {
    Map<String, Object> definition = process.definition();
    section(definition, "time").put("step", process.grid().end() / (points - 1));
    return new Protocol(ProcessFile.of(definition), original, startSpread, parametersOff);
  }

  /** Trains the cell's method, and runs the scored batch under it. */
  SimulatedBatch replicate(StudyCell cell, long seed) {
    var scored = new Culture(process, Variation.NONE, seed);
    if (cell.method() == StudyMethod.DDPG) {
      IntFunction<Culture> cultures = b -> culture(cell.kappa(), seed, b);
      return ClosedLoop.run(scored, DdpgFeeder.train(process, cultures, cell.batches(), seed));
    }
    return ClosedLoop.run(scored, train(cell.method(), history(cell, seed), seed));
  }

  /** The scored batch under fixed actions. */
  SimulatedBatch replay(double[][] actions) {
    return ClosedLoop.run(new Culture(process, Variation.NONE, 0), actions);
  }

  /** The scored batch under each of the feeds in a lab's file or folder. */
  Stream<SimulatedBatch> replay(Path feeds, Consumer<String> remarks) {
    return BatchFiles.readFeeds(original, feeds, remarks).stream()
        .map(batch -> replay(batch.actionsOn(process.grid())));
  }

  List<Batch> history(StudyCell cell, long seed) {
    List<Batch> history = new ArrayList<>();
    for (int b = 0; b < cell.batches(); b++) {
      double[][] feeds = ExploratoryFeeds.actions(process, Seeds.stream(seed, FEEDS, b));
      SimulatedBatch run = ClosedLoop.run(culture(cell.kappa(), seed, b), feeds);
      history.add(run.asBatch("b" + (b + 1), process));
    }
    return history;
  }

  Policy train(StudyMethod studied, List<Batch> batches, long seed) {
    Method method =
        switch (studied) {
          case HYBRID -> Method.HYBRID;
          case BALANCE -> Method.BALANCE;
          case DBN -> Method.DBN;
          case PUBLISHED, POINT_ESTIMATE -> Method.PUBLISHED;
          case DDPG, RECIPE, LAB -> throw new IllegalArgumentException(studied + " has no policy");
        };
    var variant = new Published.Options(studied == StudyMethod.POINT_ESTIMATE, false);
    return Training.train(
        method == Method.HYBRID ? learnerProcess(seed) : process,
        batches,
        new Training.Options(method, seed, 0, variant),
        Progress.NONE);
  }

  /**
   * The process for a learner that reads the kinetics. Each parameter is off, up or down, by a half
   * to the whole of {@code parametersOff}, but by no more than twice its stated uncertainty.
   */
  Bioprocess learnerProcess(long seed) {
    UniformRandomProvider random = Seeds.stream(seed, PARAMETERS);
    return ProcessVariants.withParameters(
        process,
        truth -> {
          double off = Math.min(parametersOff * random.nextDouble(0.5, 1), 2 * truth.uncertainty());
          return Map.of("value", truth.value() * (random.nextBoolean() ? 1 + off : 1 - off));
        });
  }

  private Culture culture(double kappa, long seed, int batch) {
    double[] start = original.start();
    double[] z = Seeds.normals(Seeds.stream(seed, START, batch), start.length);
    Arrays.setAll(start, i -> start[i] * (1 + startSpread * Math.abs(z[i])));
    return new Culture(
        process, new Variation(0, 0, 0, 1 / kappa), Seeds.derive(seed, SENSORS, batch), start);
  }
}
