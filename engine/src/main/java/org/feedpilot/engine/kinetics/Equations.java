package org.feedpilot.engine.kinetics;

import java.util.List;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.equation.Graph;
import org.feedpilot.engine.equation.Kernel;
import org.feedpilot.engine.equation.Term;
import org.jspecify.annotations.Nullable;

/** One stage's equations. They are compiled when first used, since many commands never run them. */
final class Equations {
  /**
   * One step of the integrator.
   *
   * @param forward writes the next states, then the estimate of each one's error
   * @param backward writes the derivative of the weighted next states by each state and input
   */
  record Kernels(Kernel forward, Kernel backward) {}

  final double end;

  /** Whether they give each state's value at the stage's end, and not its derivative. */
  final boolean discrete;

  private final Graph graph;
  private final List<Term> values;

  /** Every equation as the user wrote it, and where: the rates, then one for each state. */
  private final List<Term> written;

  private final List<Node> places;
  private final KernelLayout slots;
  private volatile @Nullable Kernels exact;
  private volatile @Nullable Kernels midpoint;
  private @Nullable Kernel audit;

  Equations(
      double end,
      boolean discrete,
      Graph graph,
      List<Term> values,
      List<Term> written,
      List<Node> places,
      KernelLayout slots) {
    this.end = end;
    this.discrete = discrete;
    this.graph = graph;
    this.values = values;
    this.written = written;
    this.places = places;
    this.slots = slots;
  }

  /** With the {@link MidpointAdjoint} as the backward kernel, or else the exact one. */
  Kernels kernels(boolean atMidpoint) {
    Kernels ready = atMidpoint ? midpoint : exact;
    return ready != null ? ready : compileOnce(atMidpoint);
  }

  private synchronized Kernels compileOnce(boolean atMidpoint) {
    if (atMidpoint) {
      midpoint = midpoint == null ? compile(true) : midpoint;
      return midpoint;
    }
    exact = exact == null ? compile(false) : exact;
    return exact;
  }

  private Kernels compile(boolean atMidpoint) {
    Graph work = graph.copy();
    List<Term> step = discrete ? values : new Rodas(work, slots).step(values);
    List<Term> adjoint = atMidpoint ? MidpointAdjoint.of(work, slots, values) : adjoint(work, step);
    return new Kernels(work.compile(step), work.compile(adjoint, slots.weight(0)));
  }

  private List<Term> adjoint(Graph work, List<Term> step) {
    Term weighted = work.constant(0);
    for (int i = 0; i < values.size(); i++) {
      Term next = work.atLeast(step.get(i), slots.variables().floors()[i]);
      weighted = work.add(weighted, work.multiply(work.input(slots.weight(i)), next));
    }
    return work.gradient(weighted, slots.clock());
  }

  /** The value of every equation as the user wrote it. */
  synchronized double[] written(double[] point) {
    double[] results = new double[places.size()];
    audit = audit == null ? graph.compile(written) : audit;
    audit.evaluate(point, results);
    return results;
  }

  /** Names the first equation that is not a number at this point, or else the state's own. */
  DivergenceException divergence(double[] point, int state) {
    return new DivergenceException(locate(point, state));
  }

  private InputException locate(double[] point, int state) {
    Variables variables = slots.variables();
    double hours = point[slots.clock()];
    int n = variables.states().size();
    double[] results = written(point);
    var where = new StringBuilder(" at hour " + Numbers.text(hours, 4) + ", with");
    for (int i = 0; i < n; i++) {
      where.append(i > 0 ? ", " : " ").append(variables.states().get(i));
      where.append(' ').append(Numbers.text(point[i], 3));
    }
    for (int k = 0; k < results.length; k++) {
      if (!Double.isFinite(results[k])) {
        return places
            .get(k)
            .error(
                "the equation gives "
                    + results[k]
                    + where
                    + ". Look for a division by zero, an overflow, or a logarithm or root of a"
                    + " value that is not positive.");
      }
    }
    return places
        .get(places.size() - n + state)
        .error("the equation blows up" + where + ". Check its signs, units and parameters.");
  }
}
