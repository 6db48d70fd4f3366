package org.feedpilot.engine.forecast;

import java.util.function.Function;
import org.ejml.data.DMatrixRMaj;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.process.Bioprocess;
import org.jspecify.annotations.Nullable;

/** How a batch will be fed from now on. */
public final class Plan {
  /** A step's actions, with a row for each: its derivative by each state. */
  record Choice(double[] actions, DMatrixRMaj byState) {
    static Choice fixed(double[] actions, int states) {
      return new Choice(actions, new DMatrixRMaj(actions.length, states));
    }
  }

  private interface Rule {
    Choice choose(Bioprocess process, int step, double[] state, double @Nullable [] previous);
  }

  /** The rule for a batch with given hidden factors. */
  private final Function<double[], Rule> rules;

  private final Rule rule;
  private final double @Nullable [] held;

  private Plan(Function<double[], Rule> rules, Rule rule, double @Nullable [] held) {
    this.rules = rules;
    this.rule = rule;
    this.held = held;
  }

  /** By a law, within the actions' limits. An action at a limit does not answer to the state. */
  public static Plan following(Law law) {
    return new Plan(factors -> rule(law.adapted(factors)), rule(law), null);
  }

  private static Rule rule(Law law) {
    return (process, step, state, previous) -> {
      double[] wanted = law.act(step, state);
      Choice choice = Choice.fixed(process.admissible(step, wanted, previous), state.length);
      for (int j = 0; j < wanted.length; j++) {
        if (choice.actions[j] == wanted[j] && process.acts(step, j)) {
          System.arraycopy(
              law.gain()[step][j], 0, choice.byState.data, j * state.length, state.length);
        }
      }
      return choice;
    };
  }

  /** With these actions, a row for every step of the batch, whatever happens. */
  public static Plan fixed(double[][] actions) {
    Rule rule = (process, step, state, previous) -> Choice.fixed(actions[step], state.length);
    return new Plan(factors -> rule, rule, null);
  }

  /** This plan, but with these actions until the step under way ends. */
  public Plan holding(double[] actions) {
    return new Plan(rules, rule, actions.clone());
  }

  /** This plan, adapted to what is known of the hidden factors now. It learns no more of them. */
  Plan adapted(double[] factors) {
    return new Plan(rules, rules.apply(factors), held);
  }

  /** The actions of the step under way. They are settled, so every draw shares them. */
  double[] now(Bioprocess process, int step, double[] estimate) {
    return held != null ? held : rule.choose(process, step, estimate, null).actions;
  }

  Choice later(Bioprocess process, int step, double[] state, double[] previous) {
    return rule.choose(process, step, state, previous);
  }
}
