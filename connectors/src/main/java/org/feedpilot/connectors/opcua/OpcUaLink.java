package org.feedpilot.connectors.opcua;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.github.resilience4j.circuitbreaker.CallNotPermittedException;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiPredicate;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.FrameFilter;
import org.feedpilot.connectors.Lease;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.ReconnectLoop;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A link to one OPC UA server, with one session for all its reactors. After any failure of the
 * session it starts again from discovery, so nothing learnt from an earlier session is trusted.
 */
public final class OpcUaLink implements Link {
  private static final Logger LOG = LoggerFactory.getLogger(OpcUaLink.class);

  /** A session that fails sooner than this does not reset the back-off. */
  private static final Duration STABLE_AFTER = Duration.ofSeconds(10);

  private final String name;
  private final ServerSettings server;
  private final BiPredicate<String, String> sameUnit;
  private final Map<String, ReactorChannel> channels =
      Collections.synchronizedMap(new LinkedHashMap<>());
  private final LongAdder dropped = new LongAdder();
  private final Semaphore work = new Semaphore(0);
  private final CircuitBreaker logins;
  private final ReconnectLoop loop;
  private volatile FrameFilter listener = new FrameFilter((reactor, frame) -> {});
  private volatile boolean shared;
  private boolean tried;

  /** The channels that the present session may write to. */
  private volatile List<ReactorChannel> served = List.of();

  /** As the server last granted it. */
  private volatile Duration sessionTimeout = SessionOpener.SHARED_SESSION_TIMEOUT;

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
      channels.put(
          tags.reactor(),
          new ReactorChannel(name, tags, server.timing(), dropped, Lease.PERMANENT));
    }
    logins = loginBreaker(name);
    loop = new ReconnectLoop("opcua-" + name, Duration.ofSeconds(3), this::attempt);
  }

  @Override
  public void start(Listener listener) {
    this.listener = new FrameFilter(listener);
    loop.start();
  }

  @Override
  public void send(String reactor, Command command) {
    ReactorChannel channel = channels.get(reactor);
    if (channel != null && command instanceof Command.Setpoint setpoint) {
      channel.writer.offer(setpoint);
      wake();
    } else if (channel != null && command instanceof Command.Heartbeat beat) {
      channel.heartbeats.offer(beat);
      wake();
    }
  }

  @Override
  public void carry(String reactor, Lease lease) {
    ReactorChannel old = channels.get(reactor);
    if (old == null) {
      return;
    }
    shared = true;
    channels.put(reactor, new ReactorChannel(name, old.tags, server.timing(), dropped, lease));
    listener.forget(reactor);
    wake();
  }

  @Override
  public boolean mayStillWrite(String reactor) {
    ReactorChannel channel = channels.get(reactor);
    return channel != null
        && (!channel.lease.isClearOfPredecessors(sessionTimeout)
            || served.stream().anyMatch(it -> it.tags.reactor().equals(reactor)));
  }

  @Override
  public long dropped() {
    return dropped.sum();
  }

  @Override
  public List<CheckResult> check() {
    return OpcUaCheck.check(server, List.copyOf(channels.values()), sameUnit, shared);
  }

  /**
   * Lists the server's variables, writing nothing.
   *
   * @throws IllegalStateException with the cause and the remedy, if the server cannot be browsed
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
    loop.stop();
    wake();
    // A last stop may wait for the end of a pulse and the pause after it, and then has its own.
    Duration pulse =
        leased().stream()
            .map(channel -> channel.tags.longestPulse())
            .max(Duration::compareTo)
            .orElse(Duration.ZERO);
    loop.join(pulse.multipliedBy(3), Duration.ofSeconds(3));
  }

  private void wake() {
    if (work.availablePermits() == 0) {
      work.release();
    }
  }

  /** Three refused logins in a row open the circuit, before the server locks the account. */
  private static CircuitBreaker loginBreaker(String name) {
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

  private void attempt() throws InterruptedException {
    // One with nothing to carry connects just once: that loads the client, for a quick takeover.
    if (tried && leased().isEmpty()) {
      awaitWork();
      return;
    }
    tried = true;
    Deadline stable = Deadline.in(Duration.ofDays(1));
    try (OpcUaSession session = logins.executeCallable(new SessionOpener(server, shared)::open)) {
      stable = Deadline.in(STABLE_AFTER);
      serve(session);
    } catch (CallNotPermittedException open) {
      // The refusal that opened the circuit is still the reported reason.
    } catch (OpcUaException fault) {
      linkDown(fault.reason());
    } catch (InterruptedException e) {
      loop.stop();
    } catch (Exception e) {
      LOG.debug("Link {} failed", name, e);
      linkDown("The link failed: " + e);
    }
    served = List.of();
    if (stable.passed() || leased().isEmpty()) {
      loop.resetBackOff();
    } else {
      loop.backOff();
    }
  }

  private void serve(OpcUaSession session) throws InterruptedException {
    loop.setConnected(true);
    try {
      sessionTimeout = session.grantedTimeout();
      served = writable(leased());
      var cycle = new ScanCycle(session, served, server.timing(), listener, this::wake);
      for (var leased = leased(); !loop.isStopped() && !leased.isEmpty(); leased = leased()) {
        served = writable(leased);
        cycle.run(served);
        awaitWork();
      }
      cycle.flush();
    } catch (OpcUaException fault) {
      // Reported before the session is closed, which is slow on a dead connection.
      linkDown("Lost " + server.endpoint() + " (" + fault.reason() + "). Reconnecting.");
    } finally {
      loop.setConnected(false);
    }
  }

  private List<ReactorChannel> leased() {
    return List.copyOf(channels.values()).stream().filter(it -> it.lease.isHeld()).toList();
  }

  private List<ReactorChannel> writable(List<ReactorChannel> leased) {
    return leased.stream().filter(it -> it.lease.isClearOfPredecessors(sessionTimeout)).toList();
  }

  private void awaitWork() throws InterruptedException {
    if (work.tryAcquire(server.timing().interval().toNanos(), NANOSECONDS)) {
      work.drainPermits();
    }
  }

  private void linkDown(String reason) {
    for (ReactorChannel channel : leased()) {
      channel.decoder.linkDown(reason);
      channel.writer.expire();
      if (!loop.isStopped()) {
        channel.flush(listener);
      }
    }
  }
}
