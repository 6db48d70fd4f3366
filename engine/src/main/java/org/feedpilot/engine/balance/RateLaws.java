package org.feedpilot.engine.balance;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.MeasurementScale;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.process.Bioprocess;

/**
 * One set of kinetics that holds many organisms' as special cases.
 *
 * @param kinetics a process file's section, as a tree
 * @param candidates by name, the parameters of the terms that an organism may not have
 * @param specificRates by name, the unit of each rate that a user would want to see
 * @param sizes about how high each state gets
 * @param notes a sentence for each state or action of which nothing can be learnt
 */
public record RateLaws(
    Map<String, Object> kinetics,
    Map<String, CandidateTerm> candidates,
    Map<String, String> specificRates,
    double[] sizes,
    List<String> notes) {
  /** A process file holds no more. Time, too, grows with their square. */
  private static final int MOST_PARAMETERS = 500;

  /** For a process with a balance, scaled to its batches. */
  public static RateLaws of(Bioprocess process, List<Batch> batches) {
    return of(process, batches, Map.of());
  }

  /** The same, with an equation for each of these measurements, by index. */
  public static RateLaws of(
      Bioprocess process, List<Batch> batches, Map<Integer, MeasurementScale> measurements) {
    if (batches.isEmpty()) {
      throw new InputException(
          "With no kinetics, the rates are learnt from past batches, and none was given. Name the"
              + " files of three or more.");
    }
    var scales = new CultureScales(process, batches);
    var write = new EquationWriter(process);
    var roles = new StateRoles(process, scales, write);
    requireLearnable(process, scales, roles);
    var conditions = new ConditionEffects(process, scales, write);
    var rates = new Metabolism(process, roles, scales, conditions, write);
    new MassBalance(process, roles, scales, conditions, rates, write).writeDerivatives();
    var signals = new MeasurementLaws(process, roles, scales, rates, write);
    measurements.forEach((k, scale) -> signals.add(process.measurements().get(k), scale));
    if (write.parameterCount() > MOST_PARAMETERS) {
      throw new InputException(
          "The balance of %s has too much to learn: %d substances, with their conditions, need over %d parameters. Remove the states that matter least."
              .formatted(process.name(), roles.substances.size(), MOST_PARAMETERS));
    }
    return new RateLaws(
        write.kinetics(),
        write.candidates,
        write.specificRates,
        IntStream.range(0, process.states().size()).mapToDouble(scales::size).toArray(),
        Stream.concat(
                roles.idle.stream()
                    .filter(scales::isMeasured)
                    .map(
                        i ->
                            process.states().get(i).name()
                                + " is not a concentration, so it takes no part in the balance and is held at its start. If you set it, make it an action or a condition."),
                conditions.constant.stream()
                    .map(
                        name ->
                            name
                                + " never varied, so its effect is unknown and the policy keeps it near where it was."))
            .toList());
  }

  /** The cells, and whatever the reward pays for, must have been seen and be in the balance. */
  private static void requireLearnable(Bioprocess process, CultureScales scales, StateRoles roles) {
    int n = process.states().size();
    double[][] typical = new double[process.grid().steps() + 1][];
    Arrays.fill(typical, IntStream.range(0, n).mapToDouble(scales::size).toArray());
    double[][] slope = process.reward().gradient(typical, process.recipe()).byState();
    var balance = process.balance().orElseThrow();
    for (int i = 0; i < n; i++) {
      int state = i;
      boolean follows =
          balance.isFed(i) || process.vessel().filter(v -> v.volume() == state).isPresent();
      boolean paid = Arrays.stream(slope).anyMatch(row -> row[state] != 0);
      if (!scales.isMeasured(i) && (i == balance.cells() || (paid && !follows))) {
        throw new InputException(
            "No batch has a reading of %s, so its rate cannot be learnt. Check its column with 'feedpilot data'."
                .formatted(process.states().get(i).name()));
      }
      if (paid && roles.idle.contains(i)) {
        throw new InputException(
            "The reward uses %s, which can be negative or is not a concentration, so a balance cannot follow it. Correct its unit, take it out of the reward, or use --method dbn."
                .formatted(process.states().get(i).name()));
      }
    }
  }
}
