package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.hybrid.Mechanism.Term;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/**
 * Which coefficients a process has, and how large each is expected to be. They are the mechanism's
 * terms, then the logarithm of each state's start. A batch's own are the plant's plus a deviation.
 *
 * <p>Equations seldom miss a little of everything. They miss one or two things altogether, so each
 * term of the remainder is faint unless the batches pick it as one of the {@link Omissions}.
 */
final class Prior {
  /** With more remainder terms than this, it depends on time alone. */
  private static final int MOST_STATE_TERMS = 150;

  /** How many batches' worth of evidence each kind of prior counts for. */
  private static final double STATED = 4;

  private static final double GUESSED = 1;

  /** Sizes of the remainder's terms, in multiples of the file's {@code remainder}. */
  private static final double FAINT = 0.03;

  private static final double LARGE = 3.5;
  private static final double INHIBITION = 8;
  private static final double LEAK = 30;

  /**
   * Odds beside 1 for any other omission. Starved cells often die or eat their product. Much higher
   * odds would keep every plan from starving them, at a cost to every plant that does not mind.
   */
  private static final double STARVATION_ODDS = 10;

  private static final double LEAK_ODDS = 2;

  final List<Term> terms = new ArrayList<>();

  /** The sizes of the plant's coefficients. */
  final Scales plant = new Scales();

  /** The sizes of a batch's deviations. */
  final Scales batch = new Scales();

  final Omissions omissions = new Omissions();

  private final int states;
  private final double size;

  Prior(Bioprocess process, List<Batch> batches, Directions directions) {
    Kinetics kinetics = process.kinetics().orElseThrow();
    this.states = process.states().size();
    this.size = kinetics.remainder();
    List<Integer> bendable = new ArrayList<>();
    for (int j = 0; j < process.actions().size(); j++) {
      stated(j, process.actions().get(j).delivery(), 0);
    }
    for (int p = 0; p < kinetics.parameters().size(); p++) {
      Parameter parameter = kinetics.parameters().get(p);
      stated(kinetics.parameterInput(p), parameter.uncertainty(), parameter.spread());
      if (parameter.spread() > 0) {
        bendable.add(kinetics.parameterInput(p));
      }
    }
    if (size > 0) {
      int[] measured =
          IntStream.range(0, states).filter(i -> process.states().get(i).measured()).toArray();
      int[] scarce = IntStream.of(measured).filter(i -> runsOut(process, batches, i)).toArray();
      boolean few =
          (bendable.size() + measured.length) * (measured.length + scarce.length)
              <= MOST_STATE_TERMS;
      var parents = few ? new Parents(measured, scarce) : new Parents(new int[0], new int[0]);
      bendable.forEach(input -> bend(input, directions.slowing(input), parents));
      for (int i : measured) {
        int state = i;
        drift(
            kinetics.driftInput(i),
            process.vessel().filter(v -> v.volume() == state).isEmpty(),
            parents);
      }
    }
    for (int i = 0; i < states; i++) {
      State state = process.states().get(i);
      if (state.start() != 0) {
        plant.add(size > 0 ? state.spread() : 0, GUESSED, terms.size() + i);
        batch.add(state.spread(), STATED, terms.size() + i);
      }
    }
  }

  /** The states whose level the remainder may follow, and those that may be spent. */
  private record Parents(int[] measured, int[] scarce) {}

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

  private static boolean runsOut(Bioprocess process, List<Batch> batches, int state) {
    State variable = process.states().get(state);
    return variable.floor() == 0
        && variable.start() > 0
        && batches.stream()
            .flatMapToDouble(batch -> Arrays.stream(batch.states().get(state).values()))
            .anyMatch(value -> value < 0.05 * variable.start());
  }

  private void stated(int input, double uncertainty, double spread) {
    if (uncertainty > 0 || spread > 0) {
      int q = term(input, Features.CONSTANT);
      plant.add(uncertainty, STATED, q);
      batch.add(spread, STATED, q);
    }
  }

  /**
   * A parameter may change with time. A state's excess or its lack may slow a reaction, but not
   * hasten it: that could feed on itself, and a search would steer for it.
   */
  private void bend(int input, int slowing, Parents parents) {
    for (int feature = 1; feature < Features.OF_TIME; feature++) {
      eitherWay(remainder(input, feature));
    }
    for (int i : parents.measured()) {
      int member = remainder(input, Features.excess(i));
      omissions.add(member, 1, slowing * LARGE * size);
      omissions.add(member, 1, slowing * INHIBITION * size);
    }
    for (int i : parents.scarce()) {
      omissions.add(remainder(input, Features.spent(i)), 1, slowing * LARGE * size);
    }
  }

  /**
   * A state may drift with time or with any state. A {@code substance} may also leak or be eaten.
   */
  private void drift(int input, boolean substance, Parents parents) {
    for (int feature = 0; feature < Features.OF_TIME; feature++) {
      int member = remainder(input, feature);
      eitherWay(member);
      if (substance && feature == Features.CONSTANT) {
        omissions.add(member, LEAK_ODDS, -LEAK * size);
      }
    }
    for (int i : parents.measured()) {
      eitherWay(remainder(input, Features.level(i)));
    }
    for (int i : substance ? parents.scarce() : new int[0]) {
      omissions.add(remainder(input, Features.spent(i)), STARVATION_ODDS, -LARGE * size);
    }
  }

  private void eitherWay(int member) {
    omissions.add(member, 0.5, LARGE * size);
    omissions.add(member, 0.5, -LARGE * size);
  }

  /** Adds a faint term, and returns its place among the plant's coefficients. */
  private int remainder(int input, int feature) {
    plant.add(FAINT * size, GUESSED, term(input, feature));
    return plant.size() - 1;
  }

  private int term(int input, int feature) {
    terms.add(new Term(input, feature));
    return terms.size() - 1;
  }
}
