package org.feedpilot.engine.policy;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;

/**
 * A law to feed by, and the model that estimates the state for it. Threads may share it.
 *
 * @param notes training's remarks for its user
 * @param verdict empty if there was nothing to compare with, or the file is older than format 3
 */
public record Policy(
    Provenance provenance,
    Law law,
    Model model,
    Region region,
    List<String> notes,
    Optional<TrainingVerdict> verdict) {
  /** How a note on the numerical methods begins. */
  private static final Pattern DIAGNOSTIC = Pattern.compile("(Sampler|Optimiser), ");

  /** Contents that changed by factors within this ratio changed alike. */
  private static final double ALIKE = 1.05;

  /** A policy with no verdict. */
  public Policy(Provenance provenance, Law law, Model model, Region region, List<String> notes) {
    this(provenance, law, model, region, notes, Optional.empty());
  }

  /** The notes that are meant for every user. */
  public List<String> remarks() {
    return notes.stream().filter(note -> !DIAGNOSTIC.matcher(note).lookingAt()).toList();
  }

  /** The other notes, which are on the sampler and the optimiser. */
  public List<String> diagnostics() {
    return notes.stream().filter(note -> DIAGNOSTIC.matcher(note).lookingAt()).toList();
  }

  /**
   * The policy for a batch with its own values of some conditions. A feed that is weaker or
   * stronger throughout is scaled to bring the same amounts. The law allows for no other change.
   */
  public Policy under(Map<String, Series> conditions) {
    if (conditions.isEmpty()) {
      return this;
    }
    Bioprocess planned = model.process();
    Bioprocess own = planned.under(conditions);
    double[][] factors = new double[law.nominal().length][planned.actions().size()];
    for (int t = 0; t < factors.length; t++) {
      double hours = planned.grid().time(t);
      Arrays.setAll(factors[t], j -> dilution(planned, own, j, hours));
    }
    return new Policy(
        provenance, law.times(factors), model.under(conditions), region, notes, verdict);
  }

  /** How many times weaker all of a feed's contents are, or 1 if they differ in that. */
  private static double dilution(Bioprocess planned, Bioprocess own, int feed, double hours) {
    var ratios =
        IntStream.range(0, planned.states().size())
            .filter(i -> planned.content(feed, i, hours) > 0)
            .mapToDouble(i -> planned.content(feed, i, hours) / own.content(feed, i, hours))
            .summaryStatistics();
    boolean alike =
        ratios.getCount() > 0
            && Double.isFinite(ratios.getMax())
            && ratios.getMax() < ALIKE * ratios.getMin();
    return alike ? ratios.getAverage() : 1;
  }

  /** The actions that it asks for, before any limit, given an estimate by its own model. */
  public double[] act(int step, Estimate estimate) {
    return law.act(step, estimate.state(), estimate.factors());
  }
}
