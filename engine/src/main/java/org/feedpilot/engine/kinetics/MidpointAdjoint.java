package org.feedpilot.engine.kinetics;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.feedpilot.engine.equation.Graph;
import org.feedpilot.engine.equation.Term;

/**
 * The adjoint of a step, with the equations linearised at its midpoint. It is of second order and
 * L-stable, and needs no second derivatives, so it costs about a quarter of the exact one. With p
 * the weights, g = 1 - 1/√2 and W = 1/(g h) - J':
 *
 * <pre>
 * W a = p      W b = a      m = a + (1 - g) / (g² h) b
 * by the states: p + J' m      by the inputs: (df/du)' m
 * </pre>
 */
final class MidpointAdjoint {
  private static final double GAMMA = 1 - Math.sqrt(0.5);

  private MidpointAdjoint() {}

  /** By each state and each input. The kernel must be given the midpoint's states and time. */
  static List<Term> of(Graph graph, KernelLayout slots, List<Term> f) {
    int n = slots.states();
    List<List<Term>> jacobian = f.stream().map(term -> graph.gradient(term, n)).toList();
    Term shift =
        graph.reciprocal(graph.multiply(graph.constant(GAMMA), graph.input(slots.length())));
    var w = new ShiftedLu(graph, n, shift, (i, j) -> jacobian.get(j).get(i));
    List<Term> p = IntStream.range(0, n).mapToObj(i -> graph.input(slots.weight(i))).toList();
    List<Term> a = w.solve(p);
    List<Term> b = w.solve(a);
    Term share = graph.multiply(graph.constant((1 - GAMMA) / GAMMA), shift);
    Term weighted = graph.constant(0);
    Map<Integer, Term> m = new HashMap<>();
    for (int i = 0; i < n; i++) {
      weighted = graph.add(weighted, graph.multiply(p.get(i), f.get(i)));
      m.put(slots.weight(i), graph.add(a.get(i), graph.multiply(share, b.get(i))));
    }
    List<Term> slopes =
        new ArrayList<>(graph.substitute(graph.gradient(weighted, slots.clock()), m));
    for (int i = 0; i < n; i++) {
      slopes.set(i, graph.add(p.get(i), slopes.get(i)));
    }
    return slopes;
  }
}
