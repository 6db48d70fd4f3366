package org.feedpilot.agent.console;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.feedpilot.agent.refit.PromotionCheck;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.engine.comparison.PolicyComparison;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/** A version beside the active one, for the API. Where a policy is absent, the recipe feeds. */
record ComparisonView(
    Bioprocess process,
    PromotionCheck check,
    Optional<Policy> challenger,
    Optional<Policy> active) {

  JsonFields fields() {
    PolicyComparison result = check.comparison();
    var gain =
        new JsonFields()
            .with("mean", result.gain())
            .with("low", result.low())
            .with("high", result.high());
    return new JsonFields()
        .with("against", check.against())
        .with("draws", result.gains().length)
        .with("profit", pair(result.challenger().mean(), result.incumbent().mean()))
        .with("gain", gain)
        .with("chance_worse", result.chanceWorse())
        .with("breaches", pair(result.challenger().breaches(), result.incumbent().breaches()))
        .with("objections", check.objections())
        .with("grid_hours", process.grid().times())
        .with("plans", plans());
  }

  private List<JsonFields> plans() {
    List<JsonFields> plans = new ArrayList<>();
    for (Action action : process.actions()) {
      int a = process.actionIndex(action.name());
      plans.add(
          plan(action.name(), action.unit(), policy -> NominalCurves.action(process, policy, a))
              .with("action", true));
    }
    for (State state : process.states()) {
      int s = process.stateIndex(state.name());
      plans.add(
          plan(state.name(), state.unit(), policy -> NominalCurves.state(policy, s))
              .with("action", false));
    }
    return plans;
  }

  private JsonFields plan(
      String name, String unit, Function<Optional<Policy>, Optional<double[]>> curve) {
    return pair(curve.apply(challenger), curve.apply(active)).with("name", name).with("unit", unit);
  }

  private static JsonFields pair(Object challenger, Object active) {
    return new JsonFields().with("challenger", challenger).with("active", active);
  }
}
