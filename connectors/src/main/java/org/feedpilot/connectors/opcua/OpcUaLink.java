package org.feedpilot.connectors.opcua;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.github.resilience4j.circuitbreaker.CallNotPermittedException;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.core.IntervalFunction;
import io.github.resilience4j.retry.Retry;
import io.github.resilience4j.retry.RetryConfig;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiPredicate;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.Signal;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A link to one OPC UA server, with one session for all its reactors. After any failure of the
 * session it starts again from discovery, so nothing learnt from an earlier session is trusted.
 */
public final class OpcUaLink implements Link {
  private static final Logger LOG = LoggerFactory.getLogger(OpcUaLink.class);
  private static final Duration GRACE = Duration.ofSeconds(3);

  /** A session that fails sooner than this does not reset the back-off. */
  private static final Duration SETTLED = Duration.ofSeconds(10);

  private final String name;
  private final ServerSettings server;
  private final BiPredicate<String, String> sameUnit;
  private final Map<String, ReactorChannel> stations = new LinkedHashMap<>();
  private final LongAdder dropped = new LongAdder();
  private final Semaphore work = new Semaphore(0);
  private volatile @Nullable Thread thread;
  private volatile boolean connected;
  private volatile boolean closed;

  /**
   * Makes a link, and touches nothing.
   *
   * @param sameUnit whether two spellings are one unit, for {@link #check}
   */
  public OpcUaLink(
      String name,
      ServerSettings server,
      List<ReactorTags> reactors,
      BiPredicate<String, String> sameUnit) {
    this.sameUnit = sameUnit;
    this.name = name;
    this.server = server;
    for (ReactorTags tags : reactors) {
      stations.put(tags.reactor(), new ReactorChannel(name, tags, server.timing(), dropped));
    }
  }

  @Override
  public void start(Listener listener) {
    var worker = new Thread(() -> run(listener), "opcua-" + name);
    worker.setDaemon(true);
    thread = worker;
    worker.start();
  }

  @Override
  public void send(String reactor, Command command) {
    ReactorChannel station = stations.get(reactor);
    if (station != null && !(command instanceof Command.Notice)) {
      station.offer(command);
      wake();
    }
  }

  @Override
  public long dropped() {
    return dropped.sum();
  }

  @Override
  public List<CheckResult> check() {
    return OpcUaCheck.check(
        server, stations.values().stream().map(ReactorChannel::tags).toList(), sameUnit);
  }

  /**
   * Lists the server's variables, writing nothing.
   *
   * @throws IllegalStateException with the cause and the cure, if the server cannot be browsed
   */
  public VariableList list() {
    try (OpcUaSession session = new SessionOpener(server).open()) {
      return AddressSpaceBrowser.list(session);
    } catch (OpcUaException fault) {
      throw new IllegalStateException(fault.reason(), fault);
    }
  }

  @Override
  public void close() {
    closed = true;
    Thread worker = thread;
    if (worker == null) {
      return;
    }
    try {
      if (connected) {
        wake();
        worker.join(GRACE.toMillis());
      }
      worker.interrupt();
      worker.join(GRACE.toMillis());
    } catch (InterruptedException e) {
      worker.interrupt();
      Thread.currentThread().interrupt();
    }
  }

  private void wake() {
    if (work.availablePermits() == 0) {
      work.release();
    }
  }

  private void run(Listener listener) {
    CircuitBreaker logins = loginBreaker();
    Retry retry = backOff();
    try {
      while (!closed) {
        retry.executeSupplier(() -> attempt(logins, listener));
      }
    } catch (CancellationException closing) {
      // Closed while waiting to try again.
    }
  }

  /** Waits from a quarter of a second up to three, with jitter, until a session has settled. */
  private Retry backOff() {
    return Retry.of(
        name,
        RetryConfig.<Boolean>custom()
            .maxAttempts(Integer.MAX_VALUE)
            .intervalFunction(IntervalFunction.ofExponentialRandomBackoff(250, 2, 0.25, 3000))
            .retryOnResult(settled -> !settled && !closed)
            .build());
  }

  /** Three refused logins in a row open the circuit, before the server locks the account. */
  private CircuitBreaker loginBreaker() {
    return CircuitBreaker.of(
        name,
        CircuitBreakerConfig.custom()
            .slidingWindowSize(3)
            .minimumNumberOfCalls(3)
            .failureRateThreshold(100)
            .slowCallDurationThreshold(Duration.ofDays(1))
            .permittedNumberOfCallsInHalfOpenState(1)
            .waitDurationInOpenState(Duration.ofMinutes(1))
            .recordException(
                failure -> failure instanceof OpcUaException fault && fault.refusedLogin())
            .build());
  }

  /** Runs one session to its end, and says whether it had settled. */
  private boolean attempt(CircuitBreaker logins, Listener listener) {
    Deadline settled = Deadline.in(Duration.ofDays(1));
    try (OpcUaSession session = logins.executeCallable(new SessionOpener(server)::open)) {
      settled = Deadline.in(SETTLED);
      serve(session, listener);
    } catch (CallNotPermittedException open) {
      // The refusal that opened the circuit still stands as the reason.
    } catch (OpcUaException fault) {
      down(fault.reason(), listener);
    } catch (InterruptedException e) {
      closed = true;
    } catch (Exception e) {
      LOG.debug("Link {} failed", name, e);
      down("The link failed: " + e, listener);
    }
    return settled.passed();
  }

  private void serve(OpcUaSession session, Listener listener) throws InterruptedException {
    connected = true;
    try {
      var all = List.copyOf(stations.values());
      var exchange = new ScanCycle(session, all, server.timing(), listener, this::wake);
      while (!closed) {
        exchange.round();
        if (work.tryAcquire(server.timing().interval().toNanos(), NANOSECONDS)) {
          work.drainPermits();
        }
      }
      exchange.write();
    } catch (OpcUaException fault) {
      // Told before the session is closed, which can take a while on a dead line.
      down("Lost " + server.endpoint() + " (" + fault.reason() + "). Reconnecting.", listener);
    } finally {
      connected = false;
    }
  }

  private void down(String reason, Listener listener) {
    for (ReactorChannel station : stations.values()) {
      List<Signal> frame = station.down(reason);
      if (!frame.isEmpty() && !closed) {
        listener.accept(station.tags().reactor(), frame);
      }
    }
  }
}
