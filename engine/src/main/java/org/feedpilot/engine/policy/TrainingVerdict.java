package org.feedpilot.engine.policy;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;

/**
 * What a policy is expected to gain over today's practice, and whether to use it. Gains are in the
 * reward's unit, for one batch. Their spread holds both what the model does not know and how
 * batches differ.
 *
 * @param baseline what the policy is compared with
 * @param gain the mean gain
 * @param low the lower end of the gain's 90% interval
 * @param high its upper end
 * @param chanceWorse the probability that the policy earns less than the baseline
 * @param limitsWon the states whose limits the baseline breaks and the policy keeps
 * @param limitsLost the states whose limits the policy breaks clearly more often than the baseline
 * @param unchanged whether training found nothing better, and gave the baseline as the policy
 */
public record TrainingVerdict(
    Baseline baseline,
    double gain,
    double low,
    double high,
    double chanceWorse,
    List<String> limitsWon,
    List<String> limitsLost,
    boolean unchanged) {

  /** The file format's wording, so that a stored policy is written back as it was. */
  private static final String STORED_GAIN =
      "Expected gain over %s: %s a batch (90%% interval %s to %s).";

  /** Today's practice. */
  public enum Baseline {
    RECIPE,
    MEAN_FEED;

    /** Its name in a sentence. */
    public String phrase() {
      return this == RECIPE ? "the recipe" : "the batches' mean feed";
    }
  }

  private enum Advice {
    UNCHANGED,
    BREAKS_LIMITS,
    BETTER,
    KEEPS_LIMITS,
    PROBABLY_BETTER,
    NO_BETTER
  }

  /** The verdict on a policy that is the baseline itself. */
  public static TrainingVerdict unchanged(Baseline baseline) {
    return new TrainingVerdict(baseline, 0, 0, 0, 0, List.of(), List.of(), true);
  }

  /** Whether the {@link #sentence} advises the policy, proven or not, in place of the baseline. */
  public boolean usable() {
    return switch (advice()) {
      case BETTER, KEEPS_LIMITS, PROBABLY_BETTER -> true;
      case UNCHANGED, BREAKS_LIMITS, NO_BETTER -> false;
    };
  }

  /** The {@link #expectedGain}, then the {@link #sentence}, on one line. */
  public String text() {
    return expectedGain() + " " + sentence();
  }

  /** The gain and its interval, as a sentence. */
  public String expectedGain() {
    return gainAs("Expected gain over %s: %s a batch (%s to %s in 9 batches of 10).");
  }

  private String gainAs(String wording) {
    return wording.formatted(baseline.phrase(), signed(gain), signed(low), signed(high));
  }

  /** Whether to use the policy, in plain words. */
  public String sentence() {
    String usual = baseline.phrase();
    String won = String.join(" and ", limitsWon);
    String lost = String.join(" and ", limitsLost);
    return switch (advice()) {
      case UNCHANGED ->
          ("Keep %1$s: the batches support nothing better, so this policy is %1$s itself."
                  + " Batches that are fed differently would show more.")
              .formatted(usual);
      case BREAKS_LIMITS ->
          "Keep %s: this policy earns more, but only by breaking the limits on %s more often."
              .formatted(usual, lost);
      case BETTER -> "Use this policy: it is very likely to earn more than %s.".formatted(usual);
      case KEEPS_LIMITS ->
          gain < 0
              ? "Use this policy: %s earns more only by breaking the limits on %s, which the policy keeps."
                  .formatted(usual, won)
              : "Use this policy: it may earn no more, but it keeps the limits on %s, which %s breaks."
                  .formatted(won, usual);
      case PROBABLY_BETTER ->
          ("This policy is probably better than %s, but that is unproven:"
                  + " try it on one batch, then train again.")
              .formatted(usual);
      case NO_BETTER -> "Keep %s: nothing shows that this policy would earn more.".formatted(usual);
    };
  }

  private Advice advice() {
    if (unchanged) {
      return Advice.UNCHANGED;
    }
    if (!limitsLost.isEmpty()) {
      return gain > 0 ? Advice.BREAKS_LIMITS : Advice.NO_BETTER;
    }
    if (low > 0 && gain > 0) {
      return Advice.BETTER;
    }
    if (!limitsWon.isEmpty()) {
      return Advice.KEEPS_LIMITS;
    }
    return gain > 0 && high > 0 && chanceWorse < 0.5 ? Advice.PROBABLY_BETTER : Advice.NO_BETTER;
  }

  private static String signed(double value) {
    return (value > 0 ? "+" : "") + Numbers.text(value, 3);
  }

  /** Its part of a policy file. The last two fields are for readers: they follow from the rest. */
  public Map<String, Object> describe() {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("baseline", baseline.name().toLowerCase(Locale.ROOT));
    fields.put("gain", gain);
    fields.put("low", low);
    fields.put("high", high);
    fields.put("chance_worse", chanceWorse);
    fields.put("limits_won", limitsWon);
    fields.put("limits_lost", limitsLost);
    fields.put("unchanged", unchanged);
    fields.put("usable", usable());
    fields.put("text", gainAs(STORED_GAIN) + " " + sentence());
    return fields;
  }

  /** The inverse of {@link #describe}. */
  public static TrainingVerdict read(Node node) {
    return new TrainingVerdict(
        node.get("baseline").choice(Baseline.class),
        node.get("gain").number(),
        node.get("low").number(),
        node.get("high").number(),
        node.get("chance_worse").number(),
        node.get("limits_won").items().stream().map(Node::text).toList(),
        node.get("limits_lost").items().stream().map(Node::text).toList(),
        node.get("unchanged").flag());
  }
}
