package org.feedpilot.sandbox.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.equation.Kernel;
import org.feedpilot.engine.equation.Scope;
import org.feedpilot.engine.equation.Term;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.simulation.FeedingRule;
import org.jspecify.annotations.Nullable;

/** A feeding rule given as an equation for each action, in the readings, time and recipe. */
final class EquationRule implements FeedingRule {
  private final Bioprocess process;
  private final Kernel kernel;

  EquationRule(Bioprocess process, Node equations) {
    this.process = process;
    equations.allow(process.actions().stream().map(Action::name).toList());
    int n = process.states().size();
    var scope = new Scope();
    for (int i = 0; i < n; i++) {
      if (process.states().get(i).measured()) {
        scope.input(process.states().get(i).name(), i);
      }
    }
    scope.input("time", n);
    List<Term> terms = new ArrayList<>();
    for (Action action : process.actions()) {
      scope.input("recipe", n + 1 + terms.size());
      terms.add(scope.parse(equations.get(action.name())));
    }
    this.kernel = scope.graph().compile(terms);
  }

  @Override
  public double[] act(int step, double[] readings, double @Nullable [] previous) {
    double[] recipe = process.recipe(step);
    double[] inputs = Arrays.copyOf(readings, readings.length + 1 + recipe.length);
    inputs[readings.length] = process.grid().time(step);
    System.arraycopy(recipe, 0, inputs, readings.length + 1, recipe.length);
    double[] actions = new double[recipe.length];
    kernel.evaluate(inputs, actions);
    return actions;
  }
}
