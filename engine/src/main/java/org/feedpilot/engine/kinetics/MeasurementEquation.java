package org.feedpilot.engine.kinetics;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.feedpilot.engine.equation.Graph;
import org.feedpilot.engine.equation.Kernel;
import org.feedpilot.engine.equation.Term;

/** What an online signal reads, as an expression of the states, actions and rates. */
public final class MeasurementEquation {
  /**
   * The equation at one point. It may not be a number there.
   *
   * @param slopes its derivative by each state, then by each of the kinetics' inputs
   */
  public record Value(double value, double[] slopes) {}

  private final Graph graph;
  private final Term term;
  private final int inputs;
  private final AtomicReference<Kernel> kernel = new AtomicReference<>();

  MeasurementEquation(Graph graph, Term term, int inputs) {
    this.graph = graph;
    this.term = term;
    this.inputs = inputs;
  }

  Value at(double[] point) {
    double[] results = new double[1 + inputs];
    kernel.updateAndGet(known -> known != null ? known : compile()).evaluate(point, results);
    return new Value(results[0], Arrays.copyOfRange(results, 1, results.length));
  }

  private Kernel compile() {
    Graph work = graph.copy();
    return work.compile(
        Stream.concat(Stream.of(term), work.gradient(term, inputs).stream()).toList());
  }
}
