package org.feedpilot.engine.report;

import static org.feedpilot.engine.numerics.Statistics.values;
import static org.feedpilot.engine.report.ReportFormat.percent;
import static org.feedpilot.engine.report.ReportFormat.text;

import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.training.Training;
import org.feedpilot.engine.validation.CrossValidation;
import org.feedpilot.engine.validation.Validation;
import org.feedpilot.engine.validation.Validation.HarvestError;

/**
 * How well the model forecasts a batch that it has not seen.
 *
 * @param verdicts what the checks found, or why there are none
 */
record ChecksSection(Bioprocess process, Optional<Validation> result, List<String> verdicts) {

  static ChecksSection of(Policy policy, List<Batch> batches, Progress progress) {
    Bioprocess process = policy.model().process();
    var options = Training.Options.of(policy.provenance());
    try {
      Validation result = CrossValidation.run(process, batches, options, List.of(), progress);
      return new ChecksSection(process, Optional.of(result), result.verdicts());
    } catch (InputException tooFew) {
      String why = "The model has not been checked on a batch that it did not see. ";
      return new ChecksSection(process, Optional.empty(), List.of(why + tooFew.getMessage()));
    }
  }

  void addTo(Page page) {
    page.section("Leave-one-out checks");
    result.ifPresentOrElse(checks -> tables(page, checks), () -> verdicts.forEach(page::paragraph));
  }

  private void tables(Page page, Validation checks) {
    String unit = process.states().get(process.stateIndex(checks.product())).unit();
    List<HarvestError> harvest = checks.harvest();
    double[] hours = values(harvest, HarvestError::hours);
    var states =
        new TableBuilder<>(checks.variables())
            .column("State", v -> v.name())
            .column("Unit", v -> v.unit())
            .column("Model's error", v -> text(v.error()))
            .column("Error of the others' mean", v -> text(v.meanError()))
            .column("Samples in the 90% band", v -> percent(v.coverage()));
    var harvests =
        new TableBuilder<>(harvest)
            .column("Forecast at", h -> text(h.hours()) + " h")
            .column("Model's error", h -> text(h.error()))
            .column("Error of the others' mean", h -> text(h.meanError()))
            .column("Error of a straight line", h -> text(h.lineError()))
            .column("Harvests in the 90% band", h -> percent(h.coverage()));
    String line = "straight line on " + checks.product();
    Chart errors =
        new Chart("Error of the harvest forecast", "forecast at batch time, h", unit)
            .line("", Chart.GREY, hours, new double[hours.length])
            .line("model", 0, hours, values(harvest, HarvestError::error))
            .points("model", 0, hours, values(harvest, HarvestError::error))
            .line("the others' mean", 1, hours, values(harvest, HarvestError::meanError))
            .line(line, 2, hours, values(harvest, HarvestError::lineError));
    page.paragraph(
            "Each batch was forecast by a model that had learnt only from the others. Errors are"
                + " root mean squares. The model is told what was really fed; the baselines are not.")
        .subheading("The whole batch, from hour 0")
        .table(states)
        .subheading("The harvest's " + checks.product() + ", in " + unit)
        .table(harvests)
        .charts(List.of(errors));
  }
}
