package org.feedpilot.cli.learning;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.cli.terminal.TextTable;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.estimation.Estimate;
import org.feedpilot.engine.estimation.Estimator;
import org.feedpilot.engine.forecast.Explanation;
import org.feedpilot.engine.forecast.Explanation.Contribution;
import org.feedpilot.engine.forecast.Forecast;
import org.feedpilot.engine.forecast.Plan;
import org.feedpilot.engine.forecast.Prediction;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/** What {@code explain} prints of one batch at one hour. */
final class BatchExplanation {
  /** Far more than the console can afford, since it runs only once. */
  private static final int DRAWS = 200;

  private final Policy policy;
  private final Bioprocess process;
  private final Batch batch;
  private final int state;
  private final boolean asFed;
  private final Estimate estimate;
  private final Forecast forecast;
  private final Explanation explanation;

  BatchExplanation(Policy policy, Batch batch, double hours, int state, boolean asFed) {
    this.policy = policy;
    this.process = policy.model().process();
    this.batch = batch;
    this.state = state;
    this.asFed = asFed;
    this.estimate = Estimator.of(policy.model(), batch).at(hours);

    Plan plan = asFed ? asFed(hours) : Plan.following(policy.law()).holding(current(hours));
    this.forecast = Forecast.of(policy.model(), plan, estimate, DRAWS);
    this.explanation = forecast.explain(state, policy.law());
  }

  /**
   * Each dose that is still to come is given at the nearest decision time, or now if that is past.
   */
  private Plan asFed(double hours) {
    Grid grid = process.grid();
    int step = grid.stepAt(hours);
    List<Series> toCome = new ArrayList<>(batch.actions());
    batch.doses().forEach(j -> toCome.set(j, toCome.get(j).between(hours, grid.end())));
    double[][] actions = batch.withActions(toCome).actionsOn(grid);
    double[] now = batch.actionsOver(hours, grid.time(step + 1));
    batch.doses().forEach(j -> now[j] = actions[step][j]);
    return Plan.fixed(actions).holding(now);
  }

  /**
   * The rates in force, and the doses that were given at this very hour. Other doses are left to
   * the policy.
   */
  private double[] current(double hours) {
    double[] current = batch.actionsOver(hours, hours + 2 * Series.INSTANT);
    batch.doses().forEach(j -> current[j] = current[j] > 0 ? current[j] : Double.NaN);
    return current;
  }

  /** The hour of the last reading up to this one, or 0. */
  static double lastReading(Batch batch, double until) {
    return batch.states().stream()
        .filter(samples -> samples.indexAt(until) >= 0)
        .mapToDouble(samples -> samples.times()[samples.indexAt(until)])
        .reduce(0, Math::max);
  }

  String text() {
    State target = process.states().get(state);
    Prediction harvest = forecast.harvest(state);
    Prediction reward = forecast.reward(batch);
    double size = Math.max(Math.abs(harvest.high()), Math.abs(explanation.baseline()));
    List<String> lines = new ArrayList<>();
    String name = "Batch " + Documents.printable(batch.id());
    String feeding = asFed ? "as it was fed" : "fed by the policy";
    lines.add(
        name + " at " + Numbers.text(estimate.hours(), 6) + " h, " + feeding + " from here on.");
    lines.add("");
    lines.add("Harvest " + target.name() + ": " + band(harvest, " " + target.unit(), size));
    lines.add(
        "  Standard deviation %s: model %s, process noise %s, present state %s."
            .formatted(
                fixed(harvest.sd(), size),
                fixed(Math.sqrt(harvest.modelVariance()), size),
                fixed(Math.sqrt(harvest.noiseVariance()), size),
                fixed(Math.sqrt(harvest.estimateVariance()), size)));
    lines.add("Reward: " + band(reward, "", Math.abs(reward.mean()) + reward.sd()));
    lines.add("");
    lines.addAll(table(target, size));
    List<String> notes = notes();
    if (!notes.isEmpty()) {
      lines.add("");
      lines.addAll(notes);
    }
    return lines.stream().map(line -> line.stripTrailing() + "\n").collect(Collectors.joining());
  }

  String json() {
    Map<String, Object> states = new LinkedHashMap<>();
    for (int i : tracked()) {
      List<Prediction> trajectory = forecast.state(i);
      states.put(
          process.states().get(i).name(),
          statistics(field -> trajectory.stream().mapToDouble(field).toArray()));
    }
    Map<String, Object> all = new LinkedHashMap<>();
    all.put("batch", batch.id());
    all.put("time", estimate.hours());
    all.put("feeding", asFed ? "as-fed" : "policy");
    all.put("state", process.states().get(state).name());
    all.put("unit", process.states().get(state).unit());
    all.put("harvest", describe(forecast.harvest(state)));
    all.put("reward", describe(forecast.reward(batch)));
    all.put("baseline", explanation.baseline());
    all.put("contributions", explanation.contributions());
    all.put("remainder", explanation.remainder());
    all.put("notes", notes());
    all.put("times", forecast.hours());
    all.put("states", states);
    all.put("actions", NamedVectors.byAction(process, forecast::action));
    return Json.pretty(all);
  }

  /** It reads as a sum, from the batch on plan down to the forecast, largest effects first. */
  private List<String> table(State target, double size) {
    var table = new TextTable("", "Now", "On plan", target.name() + " (" + target.unit() + ")");
    table.row("A batch on plan", "", "", fixed(explanation.baseline(), size));
    List<Contribution> inputs = new ArrayList<>(explanation.contributions());
    inputs.sort(Comparator.comparingDouble(input -> -Math.abs(input.effect())));
    for (Contribution input : inputs) {
      table.row(
          "  " + input.name() + " (" + input.unit() + ")",
          Numbers.text(input.value(), 3),
          Numbers.text(input.planned(), 3),
          signed(input.effect(), size));
    }
    table.row("  its own rates, and curvature", "", "", signed(explanation.remainder(), size));
    table.row("This batch", "", "", fixed(explanation.forecast(), size));
    return table.lines();
  }

  private List<String> notes() {
    List<String> notes = new ArrayList<>();
    double now = estimate.hours();
    double end = process.grid().end();
    double last = lastReading(batch, now);
    if (now - last > Series.INSTANT) {
      String hour = Numbers.text(last, 6);
      notes.add("The last reading was at " + hour + " h. The states since then are the model's.");
    }
    int point = process.grid().pointAt(now);
    int next = process.grid().time(point) < now - Series.INSTANT ? point + 1 : point;
    for (int i : tracked()) {
      String name = process.states().get(i).name();
      double value = estimate.state()[i];
      if (estimate.doubted().contains(i)) {
        notes.add("The last reading of " + name + " was set aside as an outlier.");
      }
      if (value < Math.min(policy.region().low()[point][i], policy.region().low()[next][i])
          || value > Math.max(policy.region().high()[point][i], policy.region().high()[next][i])) {
        notes.add(
            "Training did not cover this " + name + " at this hour. Trust the forecast less.");
      }
    }
    if (asFed && lastReading(batch, end) < process.grid().time(process.grid().steps() - 1)) {
      notes.add("The batch's record ends early, so its last feeds are held until harvest.");
    }
    if (policy.provenance().batches().contains(batch.id())) {
      notes.add(
          "A batch of this name was in training, so this is no test of the model. See 'feedpilot validate'.");
    }
    double recorded = batch.statesOn(process.grid())[process.grid().steps()][state];
    if (!Double.isNaN(recorded)) {
      String value = Numbers.text(recorded, 4) + " " + process.states().get(state).unit();
      String ending = asFed || now >= end ? "." : ", under its own feeds (see --as-fed).";
      notes.add("Its harvest was read as " + value + ending);
    }
    return notes;
  }

  private int[] tracked() {
    return IntStream.range(0, process.states().size()).filter(policy.model()::tracks).toArray();
  }

  /** Each statistic of a prediction by its JSON key, as {@code value} extracts it. */
  private static Map<String, Object> statistics(
      Function<ToDoubleFunction<Prediction>, Object> value) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("mean", value.apply(Prediction::mean));
    fields.put("low", value.apply(Prediction::low));
    fields.put("high", value.apply(Prediction::high));
    fields.put("model_variance", value.apply(Prediction::modelVariance));
    fields.put("noise_variance", value.apply(Prediction::noiseVariance));
    fields.put("estimate_variance", value.apply(Prediction::estimateVariance));
    return fields;
  }

  private static Map<String, Object> describe(Prediction prediction) {
    return statistics(field -> field.applyAsDouble(prediction));
  }

  private static String band(Prediction prediction, String unit, double size) {
    String range = fixed(prediction.low(), size) + " to " + fixed(prediction.high(), size);
    return fixed(prediction.mean(), size) + unit + ", and 9 times in 10 from " + range + ".";
  }

  private static String signed(double value, double size) {
    String text = fixed(value, size);
    return text.matches("-.*|[0.]*") ? text : "+" + text;
  }

  /** With the decimals that give a number of this size four digits. */
  private static String fixed(double value, double size) {
    if (!Double.isFinite(value)) {
      return "unknown";
    }
    int decimals = size > 0 ? Math.max(0, 3 - (int) Math.floor(Math.log10(size))) : 0;
    return BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_EVEN).toPlainString();
  }
}
