package org.feedpilot.agent.console;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.guard.GuardLimits;
import org.feedpilot.agent.guard.Interlock;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Stage;
import org.feedpilot.engine.process.State;

/**
 * A reactor's variables, stages and limits, for the API. It is all that the pages know of a
 * process.
 */
record ProcessView(ReactorConfig config) {

  JsonFields fields() {
    Bioprocess process = config.process();
    return new JsonFields()
        .with("name", process.name())
        .with("end_hours", process.grid().end())
        .with("stages", process.stages().stream().map(ProcessView::stage).toList())
        .with("states", IntStream.range(0, process.states().size()).mapToObj(this::state).toList())
        .with(
            "actions", IntStream.range(0, process.actions().size()).mapToObj(this::action).toList())
        .with(
            "measurements",
            process.measurements().stream()
                .map(it -> new JsonFields().with("name", it.name()).with("unit", it.unit()))
                .toList())
        .with("fallback", config.settings().fallback())
        .with(
            "vessel",
            process
                .vessel()
                .map(
                    it ->
                        new JsonFields()
                            .with("unit", volumeUnit(process))
                            .with("sample", it.sample())))
        .with("by_hand", !config.plant().takesSetpoints())
        .with("operator_starts", !config.plant().reportsBatch())
        .with("unprotected", config.plant().unprotected());
  }

  /** Empty if the process has no vessel. */
  static String volumeUnit(Bioprocess process) {
    return process.vessel().map(it -> process.states().get(it.volume()).unit()).orElse("");
  }

  private static JsonFields stage(Stage stage) {
    return new JsonFields().with("name", stage.name()).with("end_hours", stage.end());
  }

  private JsonFields state(int s) {
    State state = config.process().states().get(s);
    GuardLimits guard = config.settings().limits();
    List<JsonFields> limits = new ArrayList<>();
    add(limits, "min", state.min());
    add(limits, "max", state.max());
    if (config.process().vessel().filter(vessel -> vessel.volume() == s).isPresent()) {
      add(limits, "full", guard.maxVolume());
    }
    for (Interlock interlock : guard.interlocks()) {
      if (interlock.state() == s) {
        add(limits, "interlock", interlock.below());
        add(limits, "interlock", interlock.above());
      }
    }
    return new JsonFields()
        .with("name", state.name())
        .with("unit", state.unit())
        .with("measured", state.measured())
        .with("limits", limits);
  }

  private static void add(List<JsonFields> limits, String kind, double value) {
    if (Double.isFinite(value)
        && limits.stream().noneMatch(it -> Double.valueOf(value).equals(it.get("value")))) {
      limits.add(new JsonFields().with("kind", kind).with("value", value));
    }
  }

  private JsonFields action(int a) {
    Action action = config.process().actions().get(a);
    return new JsonFields()
        .with("name", action.name())
        .with("unit", action.unit())
        .with("min", action.min())
        .with("max", action.max())
        .with("max_total", config.settings().limits().maxTotal()[a])
        .with("total_unit", action.totalUnit())
        .with("dose", action.dose())
        .with("feed", config.settings().limits().isFeed(a))
        .with(
            "by_hand",
            !config.plant().takesSetpoints()
                || (action.dose() && Double.isNaN(config.settings().doseRates()[a])));
  }
}
