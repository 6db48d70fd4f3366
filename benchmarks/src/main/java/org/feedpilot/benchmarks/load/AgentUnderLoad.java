package org.feedpilot.benchmarks.load;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.feedpilot.benchmarks.load.Load.print;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToLongFunction;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.console.Console;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.refit.RefitService;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.Observer;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.agent.runtime.ReactorSnapshot;
import org.feedpilot.connectors.Link;
import org.feedpilot.engine.process.Grid;

/** The real agent, with its journal, console and metrics, and an observer that times it. */
final class AgentUnderLoad implements Observer {
  static final String AWAIT = "await";
  static final String MEASURE = "measure";
  static final String REFIT = "refit";
  static final String STOP = "stop";
  static final String REPORT = "report";
  static final String COLLECT = "collect";

  private final Agent agent;
  private final RefitService refits;
  private final Latencies latencies = new Latencies();
  private final Latencies duringRefit = new Latencies();
  private final ResourceUsage usage = new ResourceUsage();
  private final Map<String, Decision> latest = new ConcurrentHashMap<>();
  private final Map<String, Integer> alarms = new ConcurrentHashMap<>();
  private final AtomicLong skipped = new AtomicLong();
  private volatile boolean measuring;
  private volatile boolean refitting;
  private volatile String refit = "none";
  private long liveBefore;
  private long readings;
  private long dropped;
  private long nanos;

  private AgentUnderLoad(Agent agent, RefitService refits) {
    this.agent = agent;
    this.refits = refits;
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    try (Agent agent = Agent.open(AgentFile.read(Path.of(arguments[0])));
        RefitService refits = RefitService.attach(agent);
        Console unused = Console.start(agent, refits)) {
      var subject = new AgentUnderLoad(agent, refits);
      agent.observe(subject);
      agent.connect();
      String command = MeasuredProcess.nextCommand();
      while (!command.isEmpty()) {
        subject.execute(command);
        command = MeasuredProcess.nextCommand();
      }
      subject.usage.stop();
    }
  }

  /** Waits until it has reactors, whose links are up, and a fleet has stopped moving them. */
  private void awaitReactors() throws InterruptedException {
    long before = 0;
    for (int i = 0; i < 30; i++) {
      Thread.sleep(2000);
      long linked = sum(it -> it.status().links().containsValue(true) ? 1 : 0);
      if (linked > 0 && linked == before && linked == agent.reactors().size()) {
        return;
      }
      before = linked;
    }
  }

  private void execute(String command) throws InterruptedException {
    switch (command) {
      case AWAIT -> awaitReactors();
      case COLLECT -> liveBefore = ResourceUsage.liveMegabytes();
      case MEASURE -> {
        usage.start();
        toggle();
      }
      case REFIT -> refit();
      case STOP -> {
        toggle();
        usage.stop();
      }
      case REPORT -> report();
      default -> throw new IllegalArgumentException(command);
    }
  }

  private void refit() {
    long start = System.nanoTime();
    refitting = true;
    refit = "did not finish";
    String reactor = agent.reactors().get(0).name();
    var request = refits.request(reactor, "load run", "to time the agent meanwhile");
    var unused =
        request.whenComplete(
            (result, failure) -> {
              refitting = false;
              Object outcome = result == null ? failure : result.outcome().label();
              refit = outcome + " after " + NANOSECONDS.toSeconds(System.nanoTime() - start) + " s";
            });
  }

  /** Leaves the totals at the first call, and their differences at the second. */
  private void toggle() {
    measuring = !measuring;
    nanos = System.nanoTime() - nanos;
    readings = sum(ReactorSnapshot::readings) - readings;
    long byLinks = agent.file().links().values().stream().mapToLong(Link::dropped).sum();
    dropped = sum(ReactorSnapshot::dropped) + byLinks - dropped;
  }

  private long sum(ToLongFunction<ReactorSnapshot> figure) {
    return agent.reactors().stream().map(Reactor::snapshot).mapToLong(figure).sum();
  }

  @Override
  public void sent(Reactor reactor, long latencyNanos) {
    if (measuring) {
      latencies.add(latencyNanos);
      if (refitting) {
        duringRefit.add(latencyNanos);
      }
    }
  }

  @Override
  public void recorded(Reactor reactor, Effect effect) {
    if (effect instanceof Effect.Decided decided && decided.decision().setpoint().isPresent()) {
      Decision now = decided.decision();
      Decision before = latest.put(reactor.name(), now);
      if (measuring && before != null) {
        Grid grid = reactor.config().process().grid();
        int last = before.batch().equals(now.batch()) ? grid.stepAt(before.hours()) : -1;
        skipped.addAndGet(Math.max(0, grid.stepAt(now.hours()) - last - 1));
      }
    } else if (measuring && effect instanceof Effect.Alarmed it && it.alarm().active()) {
      alarms.merge(it.alarm().kind().name(), 1, Integer::sum);
    }
  }

  private void report() {
    print("reactors", agent.reactors().size());
    print("readings taken", Math.round(readings * 1e9 / nanos) + " a second");
    print("arrival to sending", latencies);
    print("  during a refit", duringRefit);
    print("the refit", refit);
    print("steps with no setpoint", skipped);
    print("dropped", dropped);
    print("out of automatic", sum(it -> it.status().mode() == Mode.AUTOMATIC ? 0 : 1));
    print("alarms", new TreeMap<>(alarms));
    print("live heap, MB", liveBefore + " before, " + ResourceUsage.liveMegabytes() + " after");
    print("least heap by tenth, MB", usage.heap());
    print("threads by tenth", usage.threads());
  }
}
