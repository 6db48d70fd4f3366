package org.feedpilot.engine.process;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.document.DivergenceException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.equation.Graph;
import org.feedpilot.engine.equation.Kernel;
import org.feedpilot.engine.equation.Scope;
import org.feedpilot.engine.equation.Term;

/**
 * What a batch earns: an expression in the states at harvest and in totals. {@code total(g)} sums g
 * times the step's hours over all steps, with states taken at each step's start. An action counts
 * as zero outside its stages. A dose counts as its amount spread over the step, so that its total
 * is the sum of the amounts. Any cost for each hour is taken off.
 */
public final class Reward {
  /** The reward, and its derivative by each state at each point and each action at each step. */
  public record Gradient(double value, double[][] byState, double[][] byAction) {}

  private final Node place;
  private final Grid grid;

  /** By step and action: what its value is multiplied by within a total. */
  private final double[][] weights;

  private final double hourlyCost;
  private final int n;
  private final int m;
  private final int totals;

  /** Both kernels read the states, the actions, the time and then the totals. */
  private final Kernel harvest;

  private final Kernel running;

  Reward(
      Node expression,
      double hourlyCost,
      List<State> states,
      List<Action> actions,
      StageSchedule schedule) {
    this.place = expression;
    this.grid = schedule.grid();
    this.hourlyCost = hourlyCost;
    this.weights = new double[grid.steps()][actions.size()];
    for (int t = 0; t < weights.length; t++) {
      for (int j = 0; j < actions.size(); j++) {
        double weight = actions.get(j).dose() ? 1 / grid.duration(t) : 1;
        weights[t][j] = schedule.acting()[t][j] ? weight : 0;
      }
    }
    this.n = states.size();
    this.m = actions.size();
    var scope = new Scope();
    Graph graph = scope.graph();
    for (int i = 0; i < n + m; i++) {
      scope.input(i < n ? states.get(i).name() : actions.get(i - n).name(), i);
    }
    scope.input("time", n + m);
    List<Term> summed = new ArrayList<>();
    scope.function(
        "total",
        term -> {
          summed.add(term);
          return graph.input(n + m + summed.size());
        });
    Term value = scope.parse(expression);
    this.totals = summed.size();
    List<Term> outer = withGradient(graph, value);
    for (int j = 0; j < m; j++) {
      if (!outer.get(1 + n + j).isZero()) {
        String name = actions.get(j).name();
        throw place.error(
            name + " has no value at harvest. Write total(" + name + ") for its sum.");
      }
    }
    List<Term> inner = new ArrayList<>();
    for (Term term : summed) {
      List<Term> row = withGradient(graph, term);
      if (!row.subList(2 + n + m, row.size()).stream().allMatch(Term::isZero)) {
        throw place.error("one total stands inside another. Take it out.");
      }
      inner.addAll(row);
    }
    this.harvest = graph.compile(outer);
    this.running = graph.compile(inner);
  }

  /** Above 0 if training is to choose the harvest time. */
  public double hourlyCost() {
    return hourlyCost;
  }

  /**
   * The reward of states at every point and actions at every step. The harvest follows the last.
   */
  public double value(double[][] states, double[][] actions) {
    return gradient(states, actions).value();
  }

  public Gradient gradient(double[][] states, double[][] actions) {
    int steps = Math.min(actions.length, grid.steps());
    int width = inputs() + 1;
    double[] sums = new double[totals];
    double[][] rates = new double[steps][totals * width];
    double[] point = new double[inputs()];
    for (int t = 0; t < steps; t++) {
      System.arraycopy(states[t], 0, point, 0, n);
      for (int j = 0; j < m; j++) {
        point[n + j] = weights[t][j] > 0 ? weights[t][j] * actions[t][j] : 0;
      }
      point[n + m] = grid.time(t);
      running.evaluate(point, rates[t]);
      for (int k = 0; k < totals; k++) {
        sums[k] += grid.duration(t) * rates[t][k * width];
      }
    }
    System.arraycopy(states[steps], 0, point, 0, n);
    point[n + m] = grid.time(steps);
    System.arraycopy(sums, 0, point, n + m + 1, totals);
    double[] outer = new double[width];
    harvest.evaluate(point, outer);

    double[][] byState = new double[steps + 1][n];
    double[][] byAction = new double[steps][m];
    byState[steps] = Arrays.copyOfRange(outer, 1, 1 + n);
    for (int t = 0; t < steps; t++) {
      for (int k = 0; k < totals; k++) {
        double weight = outer[2 + n + m + k] * grid.duration(t);
        for (int i = 0; i < n; i++) {
          byState[t][i] += weight * rates[t][k * width + 1 + i];
        }
        for (int j = 0; j < m; j++) {
          byAction[t][j] +=
              weights[t][j] > 0 ? weights[t][j] * weight * rates[t][k * width + 1 + n + j] : 0;
        }
      }
    }
    return new Gradient(outer[0] - hourlyCost * grid.time(steps), byState, byAction);
  }

  /** Refuses a value of this reward that is not a number, pointing to the expression. */
  public double requireFinite(double value) {
    if (!Double.isFinite(value)) {
      throw new DivergenceException(
          place.error(
              "the expression gives "
                  + value
                  + " for a possible batch. Look for a division by zero, or a logarithm of zero."));
    }
    return value;
  }

  private int inputs() {
    return n + m + 1 + totals;
  }

  private List<Term> withGradient(Graph graph, Term term) {
    List<Term> terms = new ArrayList<>(List.of(term));
    terms.addAll(graph.gradient(term, inputs()));
    return terms;
  }
}
