package org.feedpilot.agent.console;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Assays;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.DoseSchedule;
import org.feedpilot.agent.control.DoseStatus;
import org.feedpilot.agent.control.LogEntry;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.agent.runtime.PendingAdvice;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Grid;

/** What a batch is being fed, by whom, and what waits, for the API. */
@SuppressWarnings("ArrayRecordComponent")
record FeedView(ReactorConfig config, Mode mode, ControllerStatus.Batch batch, double[] fed) {
  List<JsonFields> feeds() {
    return IntStream.range(0, config.process().actions().size()).mapToObj(this::feed).toList();
  }

  private JsonFields feed(int a) {
    Action action = config.process().actions().get(a);
    var fields =
        new JsonFields()
            .with("name", action.name())
            .with("unit", action.unit())
            .with("dose", action.dose())
            .with("total", config.settings().limits().isFeed(a) ? fed[a] : Double.NaN)
            .with("total_unit", action.totalUnit());
    return action.dose() ? dose(fields, a, action) : rate(fields, a, action);
  }

  private JsonFields rate(JsonFields fields, int a, Action action) {
    boolean sent = !Double.isNaN(batch.sent()[a]);
    String setter =
        sent ? sender() : latest(LogEntry.Kind.RATE, action).map(FeedView::source).orElse("plant");
    return fields
        .with("value", PendingAdvice.inForce(batch, a))
        .with("set_by", setter)
        .with("who", batch.setBy().filter(unused -> setter.equals("operator")));
  }

  /** In advisory mode, only what an operator has accepted is sent. */
  private String sender() {
    return switch (mode) {
      case AUTOMATIC -> batch.policy().isPresent() ? "policy" : "recipe";
      case FALLBACK -> "fallback";
      case ADVISORY, MANUAL -> "operator";
    };
  }

  private JsonFields dose(JsonFields fields, int a, Action action) {
    Optional<LogEntry> last = latest(LogEntry.Kind.DOSE, action);
    DoseStatus dose =
        batch.doses().stream().filter(it -> it.action() == a).findFirst().orElseThrow();
    return fields
        .with("value", last.map(LogEntry::value))
        .with("hours", last.map(LogEntry::hours))
        .with("set_by", last.map(FeedView::source))
        .with("given", dose.given())
        .with("due", dose.due())
        .with("pumping", dose.pumping());
  }

  private Optional<LogEntry> latest(LogEntry.Kind kind, Action action) {
    return batch.log().entries().stream()
        .filter(entry -> entry.kind() == kind && entry.name().equals(action.name()))
        .reduce((earlier, later) -> later);
  }

  private static String source(LogEntry entry) {
    return JsonValues.label(entry.source());
  }

  /** The hour of the latest assay, or NaN. */
  double lastSampleHours() {
    return batch.assays().all().stream().mapToDouble(Assays.Result::hours).max().orElse(Double.NaN);
  }

  JsonFields advice(PendingAdvice advice) {
    var values = new JsonFields();
    advice.values().forEach((action, value) -> values.with(action.name(), value));
    Grid grid = config.process().grid();
    return new JsonFields()
        .with("since_hours", advice.since())
        .with("values", values)
        .with(
            "sampled", lastSampleHours() >= DoseSchedule.opens(grid, grid.pointAt(advice.since())));
  }
}
