package org.feedpilot.agent.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.process.Vessel;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.Variation;

/**
 * A short process whose vessel is far too small for its pumps, with policies and a guard for it.
 *
 * @param policies to draw from; an empty one stands for the recipe
 * @param substrate the state that the first action feeds, which has a maximum
 * @param vitalRates the parameters that fall when the culture stalls or dies
 * @param guards to draw from
 */
record ReactorSetup(
    Bioprocess process,
    List<Optional<NamedPolicy>> policies,
    int substrate,
    List<String> vitalRates,
    List<String> guards) {

  static List<ReactorSetup> all() throws IOException {
    List<String> yarrowiaRates = List.of("mu_max", "beta_max", "m_s");
    String interlock = ", interlocks: [{reading: oil, above: 90, stop: feed}]";
    Bioprocess yarrowia =
        edited(
            "yarrowia",
            "end: 140",
            "end: 52",
            "capacity: 1.5",
            "capacity: 0.95",
            "    max: 0.02",
            "    max: 0.02\n    max_rise: 0.001\n    max_fall: 0.002",
            "\nvessel:",
            "\n  air: {unit: vvm, min: 0, max: 2, recipe: 1}\nvessel:",
            "\\* total\\(feed\\) - 15",
            "* total(feed) - total((air - 1)^2)");
    Bioprocess park =
        edited(
            "park-ramirez",
            "end: 15",
            "end: 12",
            "capacity: 20",
            "capacity: 8",
            "start: 5",
            "start: 5, max: 10");
    Bioprocess lee =
        edited(
            "lee-ramirez",
            "step: 0.5, end: 10",
            "step: 0.5, end: 6",
            "capacity: 25",
            "capacity: 3",
            "start: 40",
            "start: 40, max: 50");
    Bioprocess integrated =
        edited(
            "integrated",
            "end: 140",
            "end: 40",
            "end: 141",
            "end: 44",
            "end: 142",
            "end: 48",
            "end: 143",
            "end: 52",
            "step: 1, end: 44",
            "step: 4, end: 44",
            "step: 1, end: 48",
            "step: 4, end: 48",
            "step: 1, end: 52",
            "step: 4, end: 52");
    return List.of(
        of(
            yarrowia,
            "oil",
            yarrowiaRates,
            List.of("max_volume: 0.75" + interlock, "max_volume: 0.8, max_total: {feed: 0.15}"),
            Method.DBN),
        of(
            park,
            "glucose",
            List.of("mu_max"),
            List.of("max_volume: 4", "max_volume: 5, max_total: {feed: 2.5}"),
            Method.DBN,
            Method.HYBRID),
        of(
            lee,
            "glucose",
            List.of("mu_max"),
            List.of(
                "max_volume: 1.6",
                "max_volume: 1.8, max_total: {glucose_feed: 0.3, inducer_feed: 0.2}"),
            Method.DBN),
        of(
            integrated,
            "oil",
            yarrowiaRates,
            List.of("max_volume: 1.3, max_total: {feed: 0.15}"),
            Method.DBN));
  }

  private static Bioprocess edited(String name, String... edits) throws IOException {
    String text = Files.readString(Path.of("config", name + ".yaml"));
    for (int i = 0; i < edits.length; i += 2) {
      assertThat(text).containsPattern(edits[i]);
      text = text.replaceFirst(edits[i], edits[i + 1]);
    }
    return ProcessFile.parse(text, name);
  }

  private static ReactorSetup of(
      Bioprocess process,
      String substrate,
      List<String> vitalRates,
      List<String> guards,
      Method... methods) {
    List<Optional<NamedPolicy>> policies = new ArrayList<>(List.of(Optional.empty()));
    for (Method method : methods) {
      policies.add(Optional.of(NamedPolicy.parse(method.toString(), train(process, method))));
    }
    return new ReactorSetup(process, policies, process.stateIndex(substrate), vitalRates, guards);
  }

  private static String train(Bioprocess process, Method method) {
    var batches = ExploratoryFeeds.batches(process, new Variation(1, 1, 0, 0.02), 8, 1);
    var options = new Training.Options(method, 1, 0);
    return PolicyFile.text(Training.train(process, batches, options, Progress.NONE));
  }

  ReactorConfig reactor(SplittableRandom random) {
    String settings =
        "{guard: {%s}, fallback: %s, sensors: {silence_seconds: %d}, alarms: {pump_seconds: 3}}"
            .formatted(
                guards.get(random.nextInt(guards.size())),
                List.of("recipe", "hold", "stop").get(random.nextInt(3)),
                random.nextBoolean() ? 3 : 9);
    return new ReactorConfig(
        "BR1",
        process,
        policies.get(random.nextInt(policies.size())),
        random.nextInt(4) == 0 ? Mode.ADVISORY : Mode.AUTOMATIC,
        random.nextBoolean(),
        ControllerSettings.parse(settings, process),
        List.of(),
        Optional.empty());
  }

  Vessel vessel() {
    return process.vessel().orElseThrow();
  }

  boolean isFeed(int action) {
    return vessel().feeds().contains(action);
  }

  /** The sum of the feeds among these actions. */
  double inflow(double[] actions) {
    double sum = 0;
    for (int a : vessel().feeds()) {
      sum += actions[a];
    }
    return sum;
  }
}
