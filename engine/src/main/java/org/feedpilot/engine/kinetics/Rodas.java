package org.feedpilot.engine.kinetics;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.feedpilot.engine.equation.Graph;
import org.feedpilot.engine.equation.Term;

/**
 * One step of RODAS3 (Sandu and others, 1997), written into the equations' own graph. The method is
 * of third order and L-stable, so a substrate can run out without slowing it.
 *
 * <p>As terms, its linear algebra skips every zero of the Jacobian, compiles to straight-line code,
 * and can itself be differentiated. With W = 2/h - J:
 *
 * <pre>
 * W k1 = f(t, y) + h/2 df/dt
 * W k2 = f(t, y) + 3h/2 df/dt + 4 k1 / h
 * W k3 = f(t + h, y + 2 k1) + (k1 - k2) / h
 * W k4 = f(t + h, y + 2 k1 + k3) + (k1 - k2 - 8/3 k3) / h
 * next = y + 2 k1 + k3 + k4, with an error of about k4
 * </pre>
 */
final class Rodas {
  private final Graph graph;
  private final KernelLayout slots;
  private final int n;
  private final Term h;
  private final Term perHour;

  Rodas(Graph graph, KernelLayout slots) {
    this.graph = graph;
    this.slots = slots;
    this.n = slots.states();
    this.h = graph.input(slots.length());
    this.perHour = graph.reciprocal(h);
  }

  /** The next states, then their errors. */
  List<Term> step(List<Term> f) {
    List<List<Term>> jacobian =
        f.stream().map(term -> graph.gradient(term, slots.clock() + 1)).toList();
    var w = new ShiftedLu(graph, n, graph.add(perHour, perHour), (i, j) -> jacobian.get(i).get(j));
    List<Term> ageing = each(i -> graph.multiply(h, jacobian.get(i).get(slots.clock())));
    List<Term> k1 = w.solve(plus(f, 0.5, ageing));
    List<Term> k2 = w.solve(plus(plus(f, 1.5, ageing), 4, rate(k1)));
    List<Term> y3 = plus(each(graph::input), 2, k1);
    List<Term> k3 = w.solve(plus(at(f, y3), 1, rate(plus(k1, -1, k2))));
    List<Term> y4 = plus(y3, 1, k3);
    List<Term> k4 = w.solve(plus(at(f, y4), 1, rate(plus(plus(k1, -1, k2), -8 / 3.0, k3))));
    List<Term> step = new ArrayList<>(plus(y4, 1, k4));
    // A negative pivot means that the step has outrun a growing state, perhaps past its blow-up.
    List<Term> outrun =
        each(i -> graph.atLeast(graph.subtract(graph.constant(0), w.reciprocalPivot(i)), 0));
    step.addAll(plus(k4, 1e30, each(i -> graph.multiply(outrun.get(i), k1.get(i)))));
    return step;
  }

  /** f at the step's end. No state goes below its floor, where a Monod term has its pole. */
  private List<Term> at(List<Term> f, List<Term> y) {
    Map<Integer, Term> inputs = new HashMap<>();
    for (int i = 0; i < n; i++) {
      inputs.put(i, graph.atLeast(y.get(i), slots.variables().floors()[i]));
    }
    inputs.put(slots.clock(), graph.add(graph.input(slots.clock()), h));
    return graph.substitute(f, inputs);
  }

  private List<Term> plus(List<Term> a, double times, List<Term> b) {
    return each(i -> graph.add(a.get(i), graph.multiply(graph.constant(times), b.get(i))));
  }

  private List<Term> rate(List<Term> change) {
    return each(i -> graph.multiply(change.get(i), perHour));
  }

  private List<Term> each(IntFunction<Term> term) {
    return IntStream.range(0, n).mapToObj(term).toList();
  }
}
