package org.feedpilot.engine.simulation;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.AssaySchedule;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.process.Bioprocess;

/**
 * Closed-loop batches on plants drawn from a model's posterior, with common random numbers: a draw
 * has the same plant, start and noise under every feeding rule.
 *
 * @param process gives the reward and the actions' limits, which may differ from the model's own
 * @param stream which of the seed's random streams the draws come from
 */
public record MonteCarlo(Bioprocess process, Model model, int draws, long seed, long stream) {
  /** No planner draws from this stream, so a law is evaluated out of sample. */
  private static final long EVALUATION = 0x5E610;

  /** A draw has diverged if its reward is this many times the 90th percentile, in magnitude. */
  private static final double OUTLIER = 20;

  /** On the model's own process, and the draws that evaluate a newly trained law. */
  public MonteCarlo(Model model, int draws, long seed) {
    this(model.process(), model, draws, seed, EVALUATION);
  }

  /** The batches under a law that gets every reading, less those that diverge. */
  public List<SimulatedBatch> run(Law law) {
    AssaySchedule assays = AssaySchedule.everyStep(process);
    return run(List.of(() -> FeedingRule.of(law, model, assays))).get(0);
  }

  /** By rule, then draw. A draw that diverges under any rule is left out for all. */
  public List<List<SimulatedBatch>> run(List<Supplier<FeedingRule>> rules) {
    List<Map<Integer, SimulatedBatch>> all = rules.stream().map(this::byDraw).toList();
    all.forEach(runs -> all.forEach(other -> runs.keySet().retainAll(other.keySet())));
    return all.stream().map(runs -> List.copyOf(runs.values())).toList();
  }

  /** A draw from the posterior's tails may diverge, and is then absent. */
  private Map<Integer, SimulatedBatch> byDraw(Supplier<FeedingRule> rule) {
    Map<Integer, SimulatedBatch> runs = new ConcurrentSkipListMap<>();
    IntStream.range(0, draws)
        .parallel()
        .forEach(d -> simulate(rule.get(), d).ifPresent(run -> runs.put(d, run)));
    double[] sizes =
        runs.values().stream().mapToDouble(run -> Math.abs(run.reward())).sorted().toArray();
    double scale = sizes.length == 0 ? 0 : sizes[9 * sizes.length / 10];
    runs.values().removeIf(run -> scale > 0 && Math.abs(run.reward()) > OUTLIER * scale);
    return runs;
  }

  private Optional<SimulatedBatch> simulate(FeedingRule rule, int draw) {
    try {
      var plant = new PosteriorPlant(process, model, Seeds.stream(seed, stream, draw));
      return Optional.of(ClosedLoop.run(plant, rule)).filter(run -> Double.isFinite(run.reward()));
    } catch (DivergenceException e) {
      return Optional.empty();
    }
  }
}
