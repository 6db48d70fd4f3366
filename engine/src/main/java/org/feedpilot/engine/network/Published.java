package org.feedpilot.engine.network;

/** The settings of the paper's method, which lives in {@code org.feedpilot.engine.published}. */
public final class Published {
  /**
   * The method's variants.
   *
   * @param pointEstimate whether to ignore model risk, and train on the posterior mean alone
   * @param taylorPrior whether the linearised kinetics centre the prior, rather than zero
   */
  public record Options(boolean pointEstimate, boolean taylorPrior) {
    public static final Options DEFAULT = new Options(false, false);
  }

  private Published() {}
}
