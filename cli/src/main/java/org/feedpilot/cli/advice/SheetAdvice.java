package org.feedpilot.cli.advice;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.agent.forecast.BatchForecast;
import org.feedpilot.agent.runtime.SheetReplay;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.estimation.TypingCheck;
import org.feedpilot.engine.forecast.Prediction;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.series.Series;

/**
 * What the controller decides at a sheet's last row, and what follows from it.
 *
 * @param policy adjusted to the batch's own conditions
 * @param forecast empty if the model gives no estimate
 */
record SheetAdvice(
    Bioprocess process,
    Policy policy,
    Batch batch,
    Decision decision,
    double nextHours,
    Optional<BatchForecast> forecast,
    List<TypingCheck.Suspect> suspects,
    List<String> warnings) {
  /** The other alarms are about links, pumps and the agent, which a sheet does not have. */
  private static final Set<AlarmKind> OF_THE_CULTURE =
      EnumSet.of(
          AlarmKind.HARVEST,
          AlarmKind.END,
          AlarmKind.FULL,
          AlarmKind.LIMIT,
          AlarmKind.REGION,
          AlarmKind.ESTIMATE);

  static SheetAdvice of(Bioprocess stated, Policy trained, Batch sheet) {
    Batch batch = sheet.withPlannedChanges(stated);
    Bioprocess process = stated.under(batch.conditions());
    Policy policy = trained.under(batch.conditions());
    ControllerStatus status = SheetReplay.of(process, policy, batch);
    ControllerStatus.Batch now = status.batch().orElseThrow();
    Decision decision = now.decision().orElseThrow();
    List<String> warnings = new ArrayList<>();
    status.alarms().stream()
        .filter(alarm -> alarm.active() && OF_THE_CULTURE.contains(alarm.kind()))
        .forEach(alarm -> warnings.add(alarm.text()));
    warnings.addAll(unplanned(trained.model().process(), batch));
    return new SheetAdvice(
        process,
        policy,
        batch,
        decision,
        now.nextDecisionHours(),
        decision.outlook().map(unused -> BatchForecast.of(policy, now, batch)),
        TypingCheck.of(policy.model(), batch),
        warnings);
  }

  /**
   * A sentence for each condition in which the batch differs from what the policy was planned for.
   */
  private static List<String> unplanned(Bioprocess planned, Batch batch) {
    return batch.conditions().entrySet().stream()
        .filter(
            own ->
                Optional.ofNullable(planned.conditions().get(own.getKey()))
                    .filter(usual -> differ(usual, own.getValue()))
                    .isPresent())
        .map(
            own ->
                "This batch's %s is not the one that the policy was planned for. A weaker or stronger feed is scaled, and the estimate allows for it unless the method was dbn. For a plan of its own, put the value in the process file and train again."
                    .formatted(own.getKey()))
        .toList();
  }

  private static boolean differ(Series one, Series other) {
    return DoubleStream.concat(DoubleStream.of(one.times()), DoubleStream.of(other.times()))
        .anyMatch(hours -> one.held(hours) != other.held(hours));
  }

  /** Whether going on no longer pays, though the batch has time left. */
  boolean isDueForHarvest() {
    return forecast
        .filter(it -> it.hours()[0] < process.grid().end())
        .filter(it -> it.bestHarvest().orElse(Double.POSITIVE_INFINITY) <= it.hours()[0])
        .isPresent();
  }

  double[] setpoints() {
    return decision.recommended().values();
  }

  Map<String, Object> fields() {
    Map<String, Object> decided = decision.fields(process);
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("batch", batch.id());
    fields.put("time", batch.end());
    fields.put("setpoints", NamedVectors.actions(process, setpoints()));
    List.of("nominal", "estimate", "sd", "guard")
        .forEach(key -> fields.computeIfAbsent(key, decided::get));
    fields.put("why", new AdviceText(this).reasons());
    forecast.ifPresent(
        it -> {
          Map<String, Object> harvest = new LinkedHashMap<>();
          harvest.put("time", it.hours()[it.hours().length - 1]);
          harvest.put("state", it.product().name());
          harvest.putAll(band(it.harvest()));
          fields.put("harvest", harvest);
          fields.put("reward", band(it.profit()));
          it.bestHarvest().ifPresent(hours -> fields.put("best_harvest", hours));
        });
    fields.put("suspects", suspects.stream().map(SheetAdvice::fields).toList());
    fields.put(
        "warnings",
        Stream.concat(suspects.stream().map(TypingCheck.Suspect::text), warnings.stream())
            .toList());
    return fields;
  }

  private static Map<String, Object> fields(TypingCheck.Suspect suspect) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("time", suspect.hours());
    fields.put("name", suspect.name());
    fields.put("value", suspect.value());
    fields.put("expected", suspect.expected());
    fields.put("meant", suspect.meant());
    fields.values().removeIf(value -> value.equals(Double.NaN));
    return fields;
  }

  private static Map<String, Object> band(Prediction prediction) {
    Map<String, Object> band = new LinkedHashMap<>();
    band.put("mean", prediction.mean());
    band.put("low", prediction.low());
    band.put("high", prediction.high());
    return band;
  }
}
