package org.feedpilot.engine.calibration;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.feedpilot.engine.batch.MeasurementScale;
import org.feedpilot.engine.hybrid.Mechanism.Term;
import org.feedpilot.engine.hybrid.MechanismInputs;
import org.feedpilot.engine.hybrid.Remainder;
import org.feedpilot.engine.hybrid.RemainderFeatures;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.numerics.SumOfSingleEffects;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/**
 * Which coefficients a process has, and how large each is expected to be. They are the mechanism's
 * terms, then the logarithm of each state's start. A batch's own are the plant's plus a deviation.
 *
 * <p>Equations seldom miss a little of everything. They miss one or two things altogether, so each
 * term of the {@link Remainder} is slight unless the batches select it as an omission, by a {@link
 * SumOfSingleEffects}.
 */
final class CoefficientPrior {
  /** How many batches' worth of evidence each kind of prior counts for. */
  private static final double STATED = 4;

  private static final double GUESSED = 1;

  /**
   * Each batch's deviations are fitted, not averaged over, which biases the parameters a little
   * towards values that give those more effect. The biases add up, so beyond this many batches the
   * file's uncertainties weigh more in proportion.
   */
  private static final double MANY = 20;

  /** The size of a term that is no omission, as a share of the file's {@code remainder}. */
  private static final double SLIGHT = 0.03;

  /**
   * A measurement's offset is about this share of its range, times the file's {@code remainder}.
   */
  private static final double OFFSET = 0.3;

  final List<Term> terms = new ArrayList<>();

  /** The sizes of the plant's coefficients. */
  final PriorScales plant = new PriorScales();

  /** The sizes of a batch's deviations. */
  final PriorScales batch = new PriorScales();

  final SumOfSingleEffects omissions = new SumOfSingleEffects();

  private final int states;

  /** Where the remainder begins among the plant's coefficients. Those of the start follow it. */
  private final int firstOfRemainder;

  private final double priorWeight;

  CoefficientPrior(Bioprocess process, List<Remainder.Effect> effects, int batches) {
    this(process, effects, Map.of(), batches);
  }

  /** With a gain and an offset for each of these measurements. */
  CoefficientPrior(
      Bioprocess process,
      List<Remainder.Effect> effects,
      Map<Integer, MeasurementScale> measurements,
      int batches) {
    Kinetics kinetics = process.kinetics().orElseThrow();
    this.states = process.states().size();
    this.priorWeight = Math.max(1, batches / MANY);
    for (int j = 0; j < process.actions().size(); j++) {
      stated(j, process.actions().get(j).delivery(), 0);
    }
    for (int p = 0; p < kinetics.parameters().size(); p++) {
      Parameter parameter = kinetics.parameters().get(p);
      stated(kinetics.parameterInput(p), parameter.uncertainty(), parameter.spread());
    }
    measurements.forEach(
        (k, scale) -> {
          stated(MechanismInputs.gain(process, k), kinetics.remainder(), 0);
          stated(
              MechanismInputs.offset(process, k),
              kinetics.remainder() * Math.hypot(scale.first(), OFFSET * scale.range()),
              0);
        });
    this.firstOfRemainder = plant.size();
    Map<Term, Integer> members = new HashMap<>();
    for (Remainder.Effect effect : effects) {
      int member = members.computeIfAbsent(effect.term(), term -> addSlight(term, kinetics));
      omissions.add(member, effect.odds(), effect.scale());
    }
    for (int i = 0; i < states; i++) {
      State state = process.states().get(i);
      if (state.start() != 0) {
        plant.add(kinetics.remainder() > 0 ? state.spread() : 0, GUESSED, terms.size() + i);
        batch.add(state.spread(), STATED, terms.size() + i);
      }
    }
  }

  /** Whether a parameter, moved by this logarithm, is further off than its uncertainty allows. */
  static boolean isOutlying(double move, double uncertainty) {
    return Math.abs(move) > 3 * uncertainty + 1e-3;
  }

  /** Every coefficient of one of the batches. */
  double[] coefficients(Unknowns unknowns, int which) {
    return coefficients(unknowns.plant(), unknowns.deviations().get(which));
  }

  double[] coefficients(double[] ofPlant, double[] deviation) {
    double[] c = new double[terms.size() + states];
    plant.addTo(c, ofPlant);
    batch.addTo(c, deviation);
    return c;
  }

  /** Something of each of the plant's coefficients, in the order of all the coefficients. */
  double[] coefficients(double[] ofPlant) {
    return coefficients(ofPlant, new double[batch.size()]);
  }

  /** The plant's coefficients under a prior with no remainder, as this prior's. */
  double[] widened(double[] ofPlant) {
    double[] wide = new double[plant.size()];
    int starts = ofPlant.length - firstOfRemainder;
    System.arraycopy(ofPlant, 0, wide, 0, firstOfRemainder);
    System.arraycopy(ofPlant, firstOfRemainder, wide, wide.length - starts, starts);
    return wide;
  }

  private void stated(int input, double uncertainty, double spread) {
    if (uncertainty > 0 || spread > 0) {
      plant.add(uncertainty, priorWeight * STATED, terms.size());
      batch.add(spread, STATED, terms.size());
      terms.add(new Term(input, RemainderFeatures.CONSTANT));
    }
  }

  /** Adds a term of the remainder, and returns its place among the plant's coefficients. */
  private int addSlight(Term term, Kinetics kinetics) {
    plant.add(SLIGHT * kinetics.remainder(), GUESSED, terms.size());
    terms.add(term);
    return plant.size() - 1;
  }
}
