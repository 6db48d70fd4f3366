package org.feedpilot.engine.calibration;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.hybrid.Mechanism;
import org.feedpilot.engine.hybrid.Mechanism.Term;
import org.feedpilot.engine.hybrid.MechanismInputs.Input;
import org.feedpilot.engine.hybrid.RemainderFeatures;

/**
 * Puts the effects that the equations lack into words, so that an engineer can add them. The
 * batches may prove a cause and still not show which rate it acts on, so terms with the same
 * explanation are counted together.
 *
 * @param chance for each term, that it is an omission
 * @param size its expected size as one
 */
record RemainderFindings(Mechanism mechanism, double[] chance, double[] size) {
  /** The chance above which an effect is spoken of as found. */
  private static final double SURE = 0.9;

  /** A sentence for each effect that the batches all but prove. */
  List<String> sentences() {
    return likelierThan(SURE).stream()
        .map(
            q ->
                "The batches show an effect that the equations lack. It is modelled as if "
                    + change(q)
                    + " "
                    + cause(mechanism.terms.get(q))
                    + ".")
        .toList();
  }

  /** The likeliest term of each explanation whose chance is above this. */
  List<Integer> likelierThan(double least) {
    return IntStream.range(0, mechanism.terms.size())
        .boxed()
        .collect(groupingBy(this::explanation, LinkedHashMap::new, toList()))
        .values()
        .stream()
        .filter(terms -> terms.stream().mapToDouble(q -> chance[q]).sum() > least)
        .map(terms -> Collections.max(terms, Comparator.comparingDouble(q -> chance[q])))
        .toList();
  }

  private List<String> explanation(int q) {
    Term term = mechanism.terms.get(q);
    Input input = mechanism.inputs.get(term.input());
    return List.of(input.adds() ? input.subject() : "", cause(term));
  }

  private String change(int q) {
    Term term = mechanism.terms.get(q);
    Input input = mechanism.inputs.get(term.input());
    if (term.feature() != RemainderFeatures.CONSTANT
        && term.feature() < RemainderFeatures.OF_TIME) {
      return input.subject() + (input.adds() ? " drifts" : " changes");
    }
    if (input.adds()) {
      return input.subject() + (size[q] > 0 ? " is gained" : " is lost");
    }
    return input.subject() + (size[q] > 0 ? " rises" : " falls");
  }

  private String cause(Term term) {
    int state = RemainderFeatures.stateOf(term.feature());
    if (state < 0) {
      return term.feature() == RemainderFeatures.CONSTANT ? "throughout" : "with the culture's age";
    }
    return "when "
        + mechanism.process.states().get(state).name()
        + (RemainderFeatures.isLack(term.feature()) ? " is spent" : " is high");
  }
}
