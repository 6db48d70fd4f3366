package org.feedpilot.engine.validation;

import static org.feedpilot.engine.numerics.Statistics.rms;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.forecast.Forecast;
import org.feedpilot.engine.model.Law;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Grid;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.engine.validation.Fold.ForecastError;
import org.feedpilot.engine.validation.Validation.HarvestError;
import org.feedpilot.engine.validation.Validation.Influence;
import org.feedpilot.engine.validation.Validation.Variable;

/** Fits a model without each batch in turn, and forecasts that batch. */
public final class CrossValidation {
  /** With more batches than this, several are left out together. */
  private static final int MOST_FITS = 20;

  private final Bioprocess process;
  private final List<Fold> folds;
  private final List<Forecast> fromStart;

  private CrossValidation(Bioprocess process, List<Fold> folds) {
    this.process = process;
    this.folds = folds;
    this.fromStart = folds.parallelStream().map(it -> it.forecast(0, it.actions())).toList();
  }

  /** Forecasts the harvest at these hours or, given none, at the start and at each quarter. */
  public static Validation run(
      Bioprocess process,
      List<Batch> batches,
      Training.Options options,
      List<Double> hours,
      Progress progress) {
    int fewest = options.method().isHybrid() ? 2 : 3;
    if (batches.size() < fewest) {
      throw new InputException(
          "To forecast one batch from the others takes at least "
              + fewest
              + " batches. Give more.");
    }
    Grid grid = process.grid();
    if (!hours.stream().allMatch(hour -> hour >= 0 && hour < grid.end())) {
      throw new InputException(
          "A forecast's hour must be from 0 up to " + Numbers.text(grid.end()) + ".");
    }
    List<String> warnings = Training.check(process, batches, options.method());
    int fits = Math.min(MOST_FITS, batches.size());
    List<Fold> folds = new ArrayList<>();
    for (int fit = 0; fit < fits; fit++) {
      progress.report("checking on unseen batches", fit + 1, fits);
      List<Batch> others = new ArrayList<>();
      List<Batch> left = new ArrayList<>();
      for (int b = 0; b < batches.size(); b++) {
        (b % fits == fit ? left : others).add(batches.get(b));
      }
      Model model = Training.model(process, others, options);
      left.forEach(batch -> folds.add(new Fold(batch, others, model)));
    }
    List<Double> quarters =
        IntStream.range(0, 4)
            .mapToObj(q -> grid.time((int) Math.round(q * grid.steps() / 4.0)))
            .filter(hour -> hour < grid.end())
            .distinct()
            .toList();
    return new CrossValidation(process, folds)
        .report(options.method(), hours.isEmpty() ? quarters : hours, warnings);
  }

  private Validation report(Method method, List<Double> hours, List<String> warnings) {
    int product = product();
    List<Variable> variables =
        states().mapToObj(this::variable).filter(v -> v.readings() > 0).toList();
    List<HarvestError> harvest = hours.stream().map(hour -> harvest(product, hour)).toList();
    List<Influence> actions =
        IntStream.range(0, process.actions().size()).mapToObj(this::influence).toList();
    List<String> verdicts =
        new ArrayList<>(
            ValidationSummary.of(variables, harvest, actions, folds.size()).sentences());
    verdicts.addAll(warnings);
    String name = process.states().get(product).name();
    return new Validation(
        method.toString(), folds.size(), variables, name, harvest, actions, List.copyOf(verdicts));
  }

  /** The state that adds most to the reward at the harvest of a typical batch. */
  private int product() {
    Forecast forecast = fromStart.get(0);
    double[] harvest = new double[process.states().size()];
    states().forEach(i -> harvest[i] = forecast.harvest(i).mean());
    double[][] path = new double[process.grid().steps() + 1][];
    Arrays.fill(path, harvest);
    double[][] actions = folds.get(0).actions();
    return Forecast.product(folds.get(0).model(), new Law(actions, new double[0][][], path));
  }

  private Variable variable(int i) {
    State state = process.states().get(i);
    List<ForecastError> errors = errors(fromStart, i);
    return new Variable(
        state.name(),
        state.unit(),
        errors.size(),
        rms(errors, ForecastError::error),
        rms(errors, ForecastError::meanError),
        coverage(errors),
        (int)
            IntStream.range(0, folds.size())
                .filter(k -> !folds.get(k).errors(fromStart.get(k), i).isEmpty())
                .count());
  }

  private HarvestError harvest(int product, double hours) {
    List<ForecastError> errors =
        folds.parallelStream().flatMap(fold -> fold.harvestError(product, hours).stream()).toList();
    return new HarvestError(
        hours,
        rms(errors, ForecastError::error),
        coverage(errors),
        rms(errors, ForecastError::meanError),
        rms(errors, ForecastError::lineError),
        errors.size());
  }

  /** The error ratio is that of the state which gains most from knowing the action. */
  private Influence influence(int j) {
    Action action = process.actions().get(j);
    List<Forecast> withoutAction =
        folds.parallelStream().map(fold -> fold.forecast(0, fold.actionsWithout(j))).toList();
    IntToDoubleFunction errorRatio =
        i ->
            rms(errors(fromStart, i), ForecastError::error)
                / rms(errors(withoutAction, i), ForecastError::error);
    double ratio =
        states().mapToDouble(errorRatio).filter(Double::isFinite).min().orElse(Double.NaN);
    DoubleStream departures = folds.stream().flatMapToDouble(fold -> departures(fold, j));
    double variance = departures.map(d -> d * d).average().orElse(0);
    double fromOthers = Math.sqrt((folds.size() - 1.0) / folds.size());
    return new Influence(action.name(), fromOthers * Math.sqrt(variance) / action.range(), ratio);
  }

  private DoubleStream departures(Fold fold, int action) {
    double[][] own = fold.actions();
    double[][] usual = fold.actionsWithout(action);
    return IntStream.range(0, own.length)
        .filter(t -> process.acts(t, action))
        .mapToDouble(t -> own[t][action] - usual[t][action]);
  }

  private IntStream states() {
    return IntStream.range(0, process.states().size())
        .filter(i -> folds.stream().allMatch(fold -> fold.model().tracks(i)));
  }

  private List<ForecastError> errors(List<Forecast> forecasts, int state) {
    return IntStream.range(0, folds.size())
        .boxed()
        .flatMap(k -> folds.get(k).errors(forecasts.get(k), state).stream())
        .toList();
  }

  private static double coverage(List<ForecastError> errors) {
    return Statistics.mean(errors, residual -> residual.covered() ? 1 : 0);
  }
}
