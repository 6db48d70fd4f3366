package org.feedpilot.engine.validation;

import java.util.List;

/**
 * The result of leaving each batch out in turn. Errors are root mean squares, in the variable's
 * unit. A coverage is the share of readings inside their 90% interval. NaN means too few batches.
 *
 * @param product the state whose harvest is forecast
 * @param verdicts what it all means, in plain sentences
 */
public record Validation(
    String method,
    int batches,
    List<Variable> variables,
    String product,
    List<HarvestError> harvest,
    List<Influence> actions,
    List<String> verdicts) {

  /**
   * A state, forecast through the whole batch from the first readings and the applied actions.
   *
   * @param meanError the error of the other batches' mean
   * @param batches those that have a reading of it after hour 0
   */
  public record Variable(
      String name,
      String unit,
      int readings,
      double error,
      double meanError,
      double coverage,
      int batches) {}

  /**
   * The harvest, forecast at one hour from the readings so far and the actions applied later.
   *
   * @param meanError the error of the other batches' mean harvest
   * @param lineError the error of a straight line on the product's latest reading
   * @param batches those that have a reading at harvest
   */
  public record HarvestError(
      double hours,
      double error,
      double coverage,
      double meanError,
      double lineError,
      int batches) {}

  /**
   * Whether the batches show what an action does.
   *
   * @param variation its standard deviation between batches, as a share of its range
   * @param errorRatio the forecasts' error when they know the batch's own action, over their error
   *     when they take the other batches' mean
   */
  public record Influence(String name, double variation, double errorRatio) {}
}
