package org.feedpilot.agent.console;

import io.javalin.http.Context;
import io.javalin.http.NotFoundResponse;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.journal.ChainedEntry;
import org.feedpilot.agent.journal.JournalReader;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.trend.Trend;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;

/** The routes that read a reactor's history from the journal. */
final class BatchRoutes {
  private static final int MAX_LIMIT = 1000;

  private final Agent agent;
  private final JournalReader history;
  private final LruCache<Long, Double> profits = new LruCache<>(10_000);
  private final LruCache<Long, JournalReader.IncrementalTrend> trends = new LruCache<>(12);

  BatchRoutes(Agent agent) {
    this.agent = agent;
    this.history = agent.history();
  }

  void addTo(ReactorRouter api) {
    api.query("/events", this::events);
    api.query("/batches", this::list);
    api.query("/batches/{batch}", this::trend);
    api.query("/batches/{batch}/record", this::record);
    api.download(
        "/batches/{batch}/measured",
        (reactor, request) -> csv(reactor, request, "-measured", MeasuredTable::text));
    api.download(
        "/batches/{batch}/csv",
        (reactor, request) -> csv(reactor, request, "", BatchRoutes::resampled));
    api.post("/batches/{batch}/exclude", this::exclude);
  }

  private JsonFields events(ReactorConfig reactor, Context request) {
    List<ChainedEntry> rows = history.events(reactor.name(), limit(request, 50));
    return new JsonFields().with("events", rows.stream().map(EventView::fields).toList());
  }

  private JsonFields list(ReactorConfig reactor, Context request) {
    List<BatchRecord> shown = history.batches(reactor.name(), limit(request, 100));
    BatchRecord latest = shown.isEmpty() ? null : shown.get(shown.size() - 1);
    return new JsonFields()
        .with("total", history.batchCount(reactor.name()))
        .with("batches", shown.stream().map(it -> row(it, it.equals(latest))).toList());
  }

  private JsonFields row(BatchRecord batch, boolean latest) {
    return new JsonFields()
        .with("id", batch.id())
        .with("name", batch.batch())
        .with("began", batch.began())
        .with("outcome", batch.outcome())
        .with("hours", batch.hours())
        .with("policy", batch.policy())
        .with("profit", profit(batch, latest))
        .with("excluded", batch.excluded());
  }

  /** An assay of its harvest can change a batch's profit until the next batch begins. */
  private double profit(BatchRecord batch, boolean latest) {
    if (!batch.isComplete()) {
      return Double.NaN;
    }
    return latest
        ? history.decisionTrend(batch).profit()
        : profits.get(batch.id(), () -> history.decisionTrend(batch).profit());
  }

  private JsonFields trend(ReactorConfig reactor, Context request) {
    BatchRecord batch = batch(reactor, request);
    return new TrendView(
            cached(batch),
            history.policy(batch).map(NamedPolicy::policy),
            hours(request, "from").orElse(0.0),
            hours(request, "to").orElse(Double.MAX_VALUE))
        .fields();
  }

  /** Only the latest batch's record can be changed. */
  private JsonFields record(ReactorConfig reactor, Context request) {
    BatchRecord batch = batch(reactor, request);
    boolean latest = history.latest(reactor.name()).filter(it -> it.id() == batch.id()).isPresent();
    return new RecordView(cached(batch))
        .fields()
        .with("outcome", batch.outcome())
        .with("hours", batch.hours())
        .with("latest", latest);
  }

  private Trend cached(BatchRecord batch) {
    return trends.get(batch.id(), () -> history.incrementalTrend(batch)).trend();
  }

  private String csv(
      ReactorConfig reactor, Context request, String suffix, Function<Trend, String> table) {
    Trend trend = history.trend(batch(reactor, request));
    String file = trend.batch().batch().replaceAll("[^A-Za-z0-9_-]", "_") + suffix + ".csv";
    request
        .contentType("text/csv; charset=utf-8")
        .header("Content-Disposition", "attachment; filename=\"" + file + "\"");
    return table.apply(trend);
  }

  private static String resampled(Trend trend) {
    return BatchTable.text(trend.process(), List.of(trend.forTraining()));
  }

  private void exclude(Reactor reactor, ChangeRequest change, Context request) {
    boolean excluded = change.allow("excluded").get("excluded").flag();
    ChangeRequest.await(
        agent.exclude(batch(reactor.config(), request), excluded, change.who(), change.why()));
  }

  private BatchRecord batch(ReactorConfig reactor, Context request) {
    String id = request.pathParam("batch");
    Optional<BatchRecord> found =
        id.matches("[1-9][0-9]{0,17}")
            ? history.batch(reactor.name(), Long.parseLong(id))
            : history.latest(reactor.name()).filter(batch -> id.equals("latest"));
    String problem = reactor.name() + " has no batch " + Documents.quote(id);
    return found.orElseThrow(
        () -> new NotFoundResponse(problem + ". Take an id from its list of batches."));
  }

  private static int limit(Context request, int fallback) {
    String expected = "a count from 1 to " + MAX_LIMIT;
    return parameter(request, "limit", "[1-9]\\d{0,2}|" + MAX_LIMIT, expected)
        .map(Integer::parseInt)
        .orElse(fallback);
  }

  private static Optional<Double> hours(Context request, String name) {
    return parameter(request, name, "\\d{1,9}(\\.\\d{1,20})?", "a batch hour, as in 12.5")
        .map(Double::parseDouble);
  }

  private static Optional<String> parameter(
      Context request, String name, String pattern, String expected) {
    String value = request.queryParam(name);
    if (value != null && !value.matches(pattern)) {
      throw new InputException("The parameter \"" + name + "\" must be " + expected + ".");
    }
    return Optional.ofNullable(value);
  }
}
