package org.feedpilot.sandbox.published;

import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Node;

/** The cells to run: every method at every number of batches and kappa. Empty or 0 is no choice. */
public record StudyDesign(
    List<StudyMethod> methods, List<Integer> batches, List<Double> kappas, int replications) {

  private static final int MOST = 100_000;

  /** Whatever the node leaves out is empty. */
  static StudyDesign read(Node node) {
    return new StudyDesign(
        node.items("methods", StudyDesign::method),
        node.items("batches", item -> count(item, 1)),
        node.items("kappa", StudyDesign::kappa),
        node.find("replications").map(item -> count(item, 1)).orElse(0));
  }

  static StudyMethod method(Node node) {
    return StudyMethod.named(node.oneOf(StudyMethod.names()));
  }

  static double kappa(Node node) {
    return node.text().equals("inf") ? Double.POSITIVE_INFINITY : node.positive();
  }

  static int count(Node node, int least) {
    if (node.integer() < least || node.integer() > MOST) {
      throw node.error("give a whole number from " + least + " to " + MOST + ".");
    }
    return node.integer();
  }

  /** This design, with another's choices wherever it has none. */
  StudyDesign or(StudyDesign other) {
    return new StudyDesign(
        methods.isEmpty() ? other.methods : methods,
        batches.isEmpty() ? other.batches : batches,
        kappas.isEmpty() ? other.kappas : kappas,
        replications == 0 ? other.replications : replications);
  }

  Stream<StudyCell> cells(StudyMethod method) {
    return batches.stream()
        .flatMap(r -> kappas.stream().map(kappa -> new StudyCell(method, r, kappa)));
  }
}
