package org.feedpilot.sandbox.published;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Node;

/** The cells to run: every method at every number of batches and kappa. */
record Design(
    List<Contender> methods, List<Integer> batches, List<Double> kappas, int replications) {
  static final Design NONE = new Design(List.of(), List.of(), List.of(), 0);

  private static final int MOST = 100_000;

  /** Whatever the node leaves out is empty. */
  static Design read(Node node) {
    return new Design(
        list(node, "methods", Design::method),
        list(node, "batches", item -> count(item, 1)),
        list(node, "kappa", Design::kappa),
        node.find("replications").map(item -> count(item, 1)).orElse(0));
  }

  static Contender method(Node node) {
    return Contender.named(node.oneOf(Contender.names()));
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

  static <T> List<T> list(Node node, String key, Function<Node, T> reader) {
    return node.find(key).map(Node::items).orElse(List.of()).stream().map(reader).toList();
  }

  /** This design, with another's choices wherever it has none. */
  Design or(Design other) {
    return new Design(
        methods.isEmpty() ? other.methods : methods,
        batches.isEmpty() ? other.batches : batches,
        kappas.isEmpty() ? other.kappas : kappas,
        replications == 0 ? other.replications : replications);
  }

  Stream<Cell> cells(Contender method) {
    return batches.stream().flatMap(r -> kappas.stream().map(kappa -> new Cell(method, r, kappa)));
  }
}
