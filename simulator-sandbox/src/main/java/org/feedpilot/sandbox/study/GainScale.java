package org.feedpilot.sandbox.study;

/** The mean rewards of the recipe and of the optimum, on one plant's fresh batches. */
public record GainScale(double recipe, double optimum) {
  /** How much of the way from the recipe to the optimum a mean reward has come. */
  public double gain(double reward) {
    return (reward - recipe) / (optimum - recipe);
  }

  /** A mean reward over the optimum's. */
  public double share(double reward) {
    return reward / optimum;
  }
}
