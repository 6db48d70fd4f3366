package org.feedpilot.sandbox.study;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.simulation.SimulatedBatch;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.Variation;

/**
 * One plant of a family.
 *
 * @param effect the name of what it does that the learner's kinetics lack
 * @param truth its real equations, which only the {@link #oracle} may see
 */
public record HiddenPlant(long seed, String effect, Bioprocess truth, Variation variation) {
  private static final int TRAINING = 1;
  private static final int TRIAL = 2;

  /** Readings of past batches. A longer history starts with the shorter one. */
  public List<Batch> history(int count) {
    return ExploratoryFeeds.batches(truth, variation, count, Seeds.derive(seed, TRAINING));
  }

  /** Fresh batches, with common random numbers for every way of feeding them. */
  public List<SimulatedBatch> trial(int count, Function<Culture, SimulatedBatch> feeding) {
    return IntStream.range(0, count)
        .parallel()
        .mapToObj(b -> feeding.apply(new Culture(truth, variation, Seeds.derive(seed, TRIAL, b))))
        .toList();
  }

  /** The hybrid method's policy for the true equations. It has the same noisy sensors. */
  public Policy oracle() {
    return Training.train(
        truth, List.of(), new Training.Options(Method.HYBRID, seed, 0), Progress.NONE);
  }
}
