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
 */
final class Prior {
  /** With more remainder terms than this, it depends on time alone. */
  private static final int MOST_STATE_TERMS = 150;

  /** How many batches' worth of evidence each kind of prior counts for. */
  private static final double STATED = 4;

  private static final double GUESSED = 1;

  /** Shares of the file's {@code remainder} for one term of the plant's, and of one batch's. */
  private static final double OF_TIME = 0.3;

  private static final double OF_STATE = 0.3;
  private static final double OF_DRIFT = 1;
  private static final double OF_BATCH = 0.1;

  final List<Term> terms = new ArrayList<>();

  /** The sizes of the plant's coefficients. */
  final Scales plant = new Scales();

  /** The sizes of a batch's deviations. */
  final Scales batch = new Scales();

  Prior(Bioprocess process, List<Batch> batches) {
    Kinetics kinetics = process.kinetics().orElseThrow();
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
    int[] measured =
        IntStream.range(0, process.states().size())
            .filter(i -> process.states().get(i).measured())
            .toArray();
    double size = kinetics.remainder();
    if (size > 0) {
      int[] ofState =
          IntStream.concat(
                  IntStream.of(measured).map(Features::level),
                  IntStream.of(measured)
                      .filter(i -> runsOut(process, batches, i))
                      .map(Features::spent))
              .toArray();
      int[] parents =
          (bendable.size() + measured.length) * ofState.length <= MOST_STATE_TERMS
              ? ofState
              : new int[0];
      bendable.forEach(input -> remainder(input, size, 1, parents));
      for (int i : measured) {
        remainder(kinetics.driftInput(i), OF_DRIFT * size, Features.CONSTANT, parents);
      }
    }
    for (int i = 0; i < process.states().size(); i++) {
      State state = process.states().get(i);
      if (state.start() != 0) {
        plant.add(size > 0 ? state.spread() : 0, GUESSED, terms.size() + i);
        batch.add(state.spread(), STATED, terms.size() + i);
      }
    }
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

  private void remainder(int input, double size, int firstFeature, int[] parents) {
    int[] ofTime =
        IntStream.range(firstFeature, Features.OF_TIME).map(f -> term(input, f)).toArray();
    plant.add(OF_TIME * size, GUESSED, ofTime);
    batch.add(OF_BATCH * size, GUESSED, ofTime);
    for (int parent : parents) {
      plant.add(OF_STATE * size, GUESSED, term(input, parent));
    }
  }

  private int term(int input, int feature) {
    terms.add(new Term(input, feature));
    return terms.size() - 1;
  }
}
