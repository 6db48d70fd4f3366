package org.feedpilot.engine.hybrid;

import java.util.List;
import java.util.SortedMap;
import org.feedpilot.engine.hybrid.Mechanism.Term;

/** Puts the effects that the equations lack into words, so that an engineer can add them. */
final class Findings {
  private Findings() {}

  static List<String> of(Mechanism mechanism, SortedMap<Integer, Double> sizeByTerm) {
    return sizeByTerm.entrySet().stream()
        .map(found -> effect(mechanism, mechanism.terms.get(found.getKey()), found.getValue() > 0))
        .distinct()
        .map(
            effect ->
                "The batches show an effect that the equations lack. It is modelled as if "
                    + effect
                    + ".")
        .toList();
  }

  private static String effect(Mechanism mechanism, Term term, boolean positive) {
    int drifting = term.input() - mechanism.process.kinetics().orElseThrow().driftInput(0);
    boolean isState = drifting < mechanism.process.states().size();
    String name =
        isState
            ? mechanism.process.states().get(drifting).name()
            : Mechanism.inputNames(mechanism.process).get(term.input());
    int parent = Features.stateOf(term.feature());
    if (parent < 0 && term.feature() != Features.CONSTANT) {
      return name + (isState ? " drifts" : " changes") + " with the culture's age";
    }
    String change =
        isState ? (positive ? " is gained" : " is lost") : (positive ? " rises" : " falls");
    if (parent < 0) {
      return name + change + " throughout";
    }
    String cause = mechanism.process.states().get(parent).name();
    return name
        + change
        + " when "
        + cause
        + (term.feature() == Features.spent(parent) ? " is spent" : " is high");
  }
}
