package org.feedpilot.sandbox.study;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;
import static org.feedpilot.engine.numerics.Statistics.mean;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * One learner's means over its runs on one plant, or on a group of plants.
 *
 * @param coverage the share of runs whose verdict's interval held the true gain
 */
public record GainSummary(
    String plants,
    String learner,
    int runs,
    double gain,
    double leastGain,
    double share,
    double breaches,
    double coverage) {

  /** For each learner: on each plant, then on all, then on those set aside if any ran. */
  public static List<GainSummary> of(List<OrganismRun> runs) {
    List<GainSummary> rows = new ArrayList<>();
    grouped(runs, OrganismRun::plant).forEach((plant, its) -> rows.addAll(byLearner(plant, its)));
    rows.addAll(byLearner("all", runs));
    rows.addAll(byLearner("set aside", runs.stream().filter(OrganismRun::setAside).toList()));
    return rows;
  }

  private static List<GainSummary> byLearner(String plants, List<OrganismRun> runs) {
    return grouped(runs, OrganismRun::learner).values().stream()
        .map(its -> summary(plants, its))
        .toList();
  }

  private static GainSummary summary(String plants, List<OrganismRun> runs) {
    return new GainSummary(
        plants,
        runs.get(0).learner(),
        runs.size(),
        mean(runs, OrganismRun::gain),
        runs.stream().mapToDouble(OrganismRun::gain).min().orElseThrow(),
        mean(runs, OrganismRun::share),
        mean(runs, OrganismRun::breaches),
        mean(runs, run -> run.held() ? 1 : 0));
  }

  private static Map<String, List<OrganismRun>> grouped(
      List<OrganismRun> runs, Function<OrganismRun, String> key) {
    return runs.stream().collect(groupingBy(key, LinkedHashMap::new, toList()));
  }
}
