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
import org.feedpilot.engine.validation.ValidationSummary;

/** How well the model forecasts a batch that it has not seen. */
record ChecksSection(Bioprocess process, Optional<Validation> result, ValidationSummary summary) {
  static ChecksSection of(Policy policy, List<Batch> batches, Progress progress) {
    Bioprocess process = policy.model().process();
    var options = Training.Options.of(policy.provenance());
    try {
      Validation result = CrossValidation.run(process, batches, options, List.of(), progress);
      return new ChecksSection(process, Optional.of(result), ValidationSummary.of(result));
    } catch (InputException tooFew) {
      return new ChecksSection(
          process,
          Optional.empty(),
          ValidationSummary.unchecked(String.valueOf(tooFew.getMessage())));
    }
  }

  void addTo(Page page) {
    page.section("Leave-one-out checks").paragraph(summary.outcome().sentence());
    result.ifPresentOrElse(checks -> tables(page, checks), () -> page.list(summary.against()));
  }

  private void tables(Page page, Validation checks) {
    String unit = process.states().get(process.stateIndex(checks.product())).unit();
    List<HarvestError> harvest = checks.harvest();
    double[] hours = values(harvest, HarvestError::hours);
    var states =
        new TableBuilder<>(checks.variables())
            .column("State", v -> v.name())
            .column("Unit", v -> v.unit())
            .column("Batches", v -> v.batches())
            .column("Model's error", v -> text(v.error()))
            .column("Error of the average", v -> text(v.meanError()))
            .column("Samples in range", v -> percent(v.coverage()));
    var harvests =
        new TableBuilder<>(harvest)
            .column("Forecast at", h -> text(h.hours()) + " h")
            .column("Batches", h -> h.batches())
            .column("Model's error", h -> text(h.error()))
            .column("Error of the average", h -> text(h.meanError()))
            .column("Error of a straight line", h -> text(h.lineError()))
            .column("Harvests in range", h -> percent(h.coverage()));
    String line = "straight line on " + checks.product();
    Chart errors =
        new Chart("Error of the harvest forecast", "forecast at batch time, h", unit)
            .line("", Chart.GREY, hours, new double[hours.length])
            .line("model", 0, hours, values(harvest, HarvestError::error))
            .points("model", 0, hours, values(harvest, HarvestError::error))
            .line("the others' average", 1, hours, values(harvest, HarvestError::meanError))
            .line(line, 2, hours, values(harvest, HarvestError::lineError));
    page.paragraph(
            "Each batch was forecast by a model that had learnt only from the others. An error is the typical distance between forecast and reading. The model should beat two simple guesses: the other batches' average, and a straight line from the product so far to its harvest. Only the model is told what was fed. About 90% of readings should lie in the range that the model gives.")
        .subheading("The whole batch, from hour 0")
        .table(states)
        .subheading("The harvest's " + checks.product() + ", in " + unit)
        .table(harvests)
        .charts(List.of(errors));
  }
}
