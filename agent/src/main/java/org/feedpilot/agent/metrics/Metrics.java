package org.feedpilot.agent.metrics;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.LongStream;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.fleet.FleetStatus;
import org.feedpilot.agent.forecast.Forecaster;
import org.feedpilot.agent.journal.DiskSpace;
import org.feedpilot.agent.refit.RefitService;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.Observer;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.agent.runtime.ReactorSnapshot;

/**
 * An agent's metrics. Those of its reactors are not registered meters: each scrape reads them from
 * one snapshot, so they agree with each other and take no memory between scrapes.
 */
public final class Metrics implements AutoCloseable {
  /** The media type of {@link #text}. */
  public static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

  private final LongAdder takeovers = new LongAdder();

  public Metrics(Agent agent, RefitService refits, Forecaster forecaster) {
    Timer latency =
        Timer.builder("feedpilot.decision.latency")
            .description("From the arrival of a reading to the setpoint's hand-over to the link.")
            .serviceLevelObjectives(
                LongStream.of(1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)
                    .mapToObj(Duration::ofMillis)
                    .toArray(Duration[]::new))
            .register(registry);
    agent.observe(
        new Observer() {
          @Override
          public void sent(Reactor reactor, long latencyNanos) {
            latency.record(latencyNanos, NANOSECONDS);
          }

          @Override
          public void moved(Reactor reactor, boolean here) {
            takeovers.add(here ? 1 : 0);
          }
        });
    MultiCollector reactors = () -> collect(agent, refits, forecaster);
    registry.getPrometheusRegistry().register(reactors);
    new JvmMemoryMetrics().bindTo(registry);
    new JvmThreadMetrics().bindTo(registry);
    new UptimeMetrics().bindTo(registry);
  }

  private MetricSnapshots collect(Agent agent, RefitService refits, Forecaster forecaster) {
    var scrape = new Scrape();
    scrape.add(MetricFamily.JOURNAL_WRITABLE, Labels.EMPTY, agent.trouble().isEmpty());
    DiskSpace disk = agent.disk();
    scrape.add(MetricFamily.JOURNAL_SIZE_BYTES, Labels.EMPTY, disk.journalBytes());
    scrape.add(MetricFamily.DISK_FREE_BYTES, Labels.EMPTY, disk.freeBytes());
    scrape.add(MetricFamily.DISK_LOW, Labels.EMPTY, disk.warning().isPresent());
    for (var link : agent.file().links().entrySet()) {
      Labels name = Labels.of("link", link.getKey());
      scrape.add(MetricFamily.LINK_DROPPED_MESSAGES_TOTAL, name, link.getValue().dropped());
    }
    for (Reactor reactor : agent.reactors()) {
      ReactorSnapshot snapshot = reactor.snapshot();
      var samples =
          new ReactorSamples(reactor.config(), scrape, Labels.of("reactor", reactor.name()));
      samples.add(snapshot);
      samples.add(refits.activity(reactor.name()));
      forecaster.latest(reactor, snapshot.status(), /* watched= */ false).ifPresent(samples::add);
    }
    agent.fleet().ifPresent(member -> collect(agent, member.status(), scrape));
    return scrape.snapshots();
  }

  private void collect(Agent agent, FleetStatus fleet, Scrape scrape) {
    List<String> shared = agent.file().sharedReactors().stream().map(ReactorConfig::name).toList();
    shared.forEach(
        it ->
            scrape.add(
                MetricFamily.FLEET_RUNS_HERE,
                Labels.of("reactor", it),
                agent.reactor(it).isPresent()));
    scrape.add(MetricFamily.FLEET_CONNECTED, Labels.EMPTY, fleet.connected());
    scrape.add(MetricFamily.FLEET_PROBLEMS, Labels.EMPTY, fleet.problems().size());
    scrape.add(MetricFamily.FLEET_TAKEOVERS_TOTAL, Labels.EMPTY, takeovers.sum());
    if (fleet.connected()) {
      long unassigned = shared.stream().filter(it -> fleet.memberOf(it).isEmpty()).count();
      scrape.add(MetricFamily.FLEET_MEMBERS, Labels.EMPTY, fleet.members().size());
      scrape.add(MetricFamily.FLEET_REACTORS_UNASSIGNED, Labels.EMPTY, unassigned);
    }
  }

  /** One scrape at a time: a thousand reactors make megabytes of text. */
  public synchronized String text() {
    return registry.scrape();
  }

  @Override
  public void close() {
    registry.close();
  }
}
