package org.feedpilot.engine.hybrid;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.MeanBatch;
import org.feedpilot.engine.hybrid.MechanismInputs.Input;
import org.feedpilot.engine.hybrid.MechanismInputs.Kind;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Jump;
import org.feedpilot.engine.series.Series;
import org.jspecify.annotations.Nullable;

/**
 * The kinetics, with a linear network in front of them. A vector of coefficients c picks one plant.
 *
 * <p>Each of the {@link MechanismInputs} has a level: the sum of c[q] times a feature, over its
 * terms q. An action, a parameter or a rate is multiplied by exp(level), and a state drifts by its
 * level over the whole batch. A parameter's term on the constant feature is plain calibration. The
 * other terms are the remainder: what the equations miss. Because the remainder multiplies rates,
 * it cannot make a concentration negative.
 */
public final class Mechanism {
  public static final int MOST_SUBSTEPS = 4;

  /** A coefficient's place: the input that it moves, and the feature that it weighs. */
  public record Term(int input, int feature) {}

  public final Bioprocess process;
  public final Kinetics kinetics;
  public final StateScales scales;
  public final List<Input> inputs;
  public final List<Term> terms;
  final int[] termInputs;
  final int[] termFeatures;

  /** The terms again, by the input that they move, and by the feature that they weigh. */
  final int[][] termsByInput;

  final int[][] termsByFeature;

  /** How many times in a step of the grid the remainder follows the state. */
  public final int substeps;

  /** By step, the volume that is expected to be drawn at its start. */
  final double[] samples;

  /** Present if the kinetics were written from a balance. */
  final Optional<Superstructure> superstructure;

  final Accuracy accuracy;
  private final boolean hasJumps;

  /** By input: whether it is multiplied by exp(level) - 1, and so is absent up to level 0. */
  final boolean[] isCandidate;

  public Mechanism(Bioprocess process, StateScales scales, List<Term> terms, int substeps) {
    this(process, scales, terms, substeps, MeanBatch.samples(process, List.of()), Optional.empty());
  }

  public Mechanism(
      Bioprocess process,
      StateScales scales,
      List<Term> terms,
      int substeps,
      double[] samples,
      Optional<Superstructure> superstructure) {
    this(
        process,
        scales,
        terms,
        substeps,
        samples,
        superstructure,
        superstructure.isPresent() ? Accuracy.ROUGH : Accuracy.EXACT);
  }

  private Mechanism(
      Bioprocess process,
      StateScales scales,
      List<Term> terms,
      int substeps,
      double[] samples,
      Optional<Superstructure> superstructure,
      Accuracy accuracy) {
    Kinetics exact = process.kinetics().orElseThrow();
    this.process = process;
    this.kinetics = accuracy == Accuracy.EXACT ? exact : exact.withMidpointAdjoint();
    this.accuracy = accuracy;
    this.scales = scales;
    this.inputs = MechanismInputs.of(process);
    this.terms = List.copyOf(terms);
    this.termInputs = terms.stream().mapToInt(Term::input).toArray();
    this.termFeatures = terms.stream().mapToInt(Term::feature).toArray();
    this.termsByInput = grouped(termInputs);
    this.termsByFeature = grouped(termFeatures);
    this.substeps = substeps;
    this.samples = samples;
    this.hasJumps = process.hasJumps();
    this.superstructure = superstructure;
    this.isCandidate = new boolean[inputs.size()];
    Set<String> candidates = superstructure.map(Superstructure::candidates).orElse(Set.of());
    for (int u = 0; u < isCandidate.length; u++) {
      isCandidate[u] = candidates.contains(inputs.get(u).name());
    }
  }

  /** For each key up to the greatest, the places at which it stands. */
  private static int[][] grouped(int[] keys) {
    int[][] groups = new int[IntStream.of(keys).max().orElse(-1) + 1][0];
    for (int q = 0; q < keys.length; q++) {
      groups[keys[q]] = Arrays.copyOf(groups[keys[q]], groups[keys[q]].length + 1);
      groups[keys[q]][groups[keys[q]].length - 1] = q;
    }
    return groups;
  }

  public Mechanism withTerms(List<Term> others) {
    return new Mechanism(process, scales, others, substeps, samples, superstructure, accuracy);
  }

  public Mechanism withSubsteps(int count) {
    return new Mechanism(process, scales, terms, count, samples, superstructure, accuracy);
  }

  /** The same with this accuracy, unless its own is lower. */
  public Mechanism atMost(Accuracy most) {
    Accuracy lower = most.compareTo(accuracy) > 0 ? most : accuracy;
    return new Mechanism(process, scales, terms, substeps, samples, superstructure, lower);
  }

  /** That of a batch with its own values of some of the process's conditions. */
  public Mechanism under(Map<String, Series> conditions) {
    return conditions.isEmpty()
        ? this
        : new Mechanism(
            process.under(conditions),
            scales,
            terms,
            substeps,
            samples,
            superstructure.map(it -> it.under(conditions)),
            accuracy);
  }

  /** Whether the kinetics were written from a balance. */
  public boolean hasLearntRates() {
    return superstructure.isPresent();
  }

  /** The name of the input that a term moves. */
  public String nameOf(int term) {
    return inputs.get(termInputs[term]).name();
  }

  /** What an action, a parameter or a rate is multiplied by at this level. */
  double factor(int input, double level) {
    return isCandidate[input]
        ? (level > 0 ? Math.exp(level) - 1 : 0)
        : level == 0 ? 1 : Math.exp(level);
  }

  /**
   * What the process file says of each parameter, delivery and gain that has a term, by that term.
   */
  public SortedMap<Integer, Parameter> stated() {
    SortedMap<Integer, Parameter> stated = new TreeMap<>();
    for (int q = 0; q < terms.size(); q++) {
      Input input = inputs.get(termInputs[q]);
      if (termFeatures[q] == RemainderFeatures.CONSTANT && input.kind() == Kind.DELIVERY) {
        double uncertainty = process.actions().get(input.index()).delivery();
        stated.put(q, new Parameter(input.name(), "", 1, uncertainty, 0));
      } else if (termFeatures[q] == RemainderFeatures.CONSTANT && input.kind() == Kind.PARAMETER) {
        stated.put(q, kinetics.parameters().get(input.index()));
      } else if (input.kind() == Kind.GAIN) {
        stated.put(q, new Parameter(input.name(), "", 1, kinetics.remainder(), 0));
      }
    }
    return stated;
  }

  /** The plant with coefficients c, run from one hour to another with no sample or dose. */
  public HybridStep step(double[] c, double[] state, double[] actions, double from, double to) {
    return new HybridStep(this, c, state, null, actions, from, to);
  }

  /** The same, after a jump. */
  public HybridStep step(
      double[] c, double[] state, @Nullable Jump jump, double[] actions, double from, double to) {
    return new HybridStep(this, c, state, jump, actions, from, to);
  }

  /** What that plant's measurement reads, or its rate if it is a running total. */
  public HybridMeasurement measure(
      int measurement, double[] c, double[] state, double[] actions, double hours) {
    return HybridMeasurement.of(this, measurement, c, state, actions, hours);
  }

  /** A whole step of the grid: its sample, the doses among these actions, and then the flows. */
  public HybridStep step(double[] c, double[] state, double[] actions, int step) {
    Jump jump = samples[step] > 0 || hasJumps ? new Jump(samples[step], actions) : null;
    return step(c, state, jump, actions, process.grid().time(step), process.grid().time(step + 1));
  }
}
