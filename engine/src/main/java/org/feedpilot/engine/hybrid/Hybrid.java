package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Learned;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.process.Bioprocess;

/** The hybrid method: calibrate the kinetics, then find the law that does best over the doubt. */
public final class Hybrid {
  private Hybrid() {}

  /** The calibrated model alone, for forecasts. */
  public static HybridModel calibrate(Bioprocess process, List<Batch> batches, Progress progress) {
    return fit(process, batches, progress).model();
  }

  /** {@code caution} is the weight of the worst tenth of batches beside the mean, from 0 to 1. */
  public static Learned learn(
      Bioprocess process, List<Batch> batches, long seed, double caution, Progress progress) {
    HybridPosterior fitted = fit(process, batches, progress);
    Learned learned = new Search(fitted, seed, caution).run(progress);
    List<String> notes = new ArrayList<>();
    if (batches.isEmpty()) {
      notes.add("No batches were given: the policy rests on the process file's priors alone.");
    }
    for (HybridModel.Calibrated value : ((HybridModel) learned.model()).calibrated()) {
      if (CoefficientPrior.isOutlying(Math.log(value.after() / value.before()), value.uncertaintyBefore())) {
        notes.add(
            String.format(
                Locale.ROOT,
                "The batches put %s at %s, far from the file's %s. Check its value and its unit.",
                value.name(),
                Numbers.text(value.after(), 3),
                Numbers.text(value.before())));
      }
    }
    notes.addAll(fitted.findings());
    notes.addAll(learned.notes());
    return new Learned(learned.law(), learned.model(), notes);
  }

  private static HybridPosterior fit(Bioprocess process, List<Batch> batches, Progress progress) {
    if (process.kinetics().isPresent()) {
      return HybridPosterior.ofKinetics(process, batches, progress);
    }
    if (process.balance().isPresent()) {
      return HybridPosterior.ofBalance(process, batches, progress);
    }
    throw new InputException(
        "The hybrid method needs equations, and the process "
            + process.name()
            + " has none. Add kinetics or a balance to its file, or use --method dbn.");
  }
}
