package org.feedpilot.agent.runtime;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongSupplier;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.journal.JournalWriter;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.Recorder;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.document.InputException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One reactor of a running agent. Any thread may call it, and none waits.
 *
 * <p>An event goes from the mailbox through the controller to the journal. Only when the journal
 * has its effects on disk do they reach the plant. The heartbeat goes the same way, so it never
 * goes on for an agent whose last decision is stuck or lost.
 */
public final class Reactor {
  private static final Logger LOG = LoggerFactory.getLogger(Reactor.class);

  /** After a longer gap in the heartbeat, the plant may have taken the pump back. */
  private static final Duration STALL = Duration.ofSeconds(4);

  /** What an agent's reactors share. */
  record Services(
      JournalWriter journal,
      Executor pool,
      int mailboxCapacity,
      LongSupplier monotonic,
      Clock wall,
      PolicyChooser policies,
      List<Observer> observers) {}

  private record QueuedEvent(Event event, long nanos, @Nullable CompletableFuture<Void> reply) {
    /** Later frames make up for one that only shows the present state. */
    boolean expendable() {
      return event instanceof Event.Frame frame
          && frame.signals().stream().allMatch(QueuedEvent::routine);
    }

    private static boolean routine(Signal signal) {
      return (signal instanceof Signal.Reading reading
              && reading.sampled() instanceof Signal.Sampled.Now)
          || signal instanceof Signal.Confirmed
          || signal instanceof Signal.ReadBack
          || signal instanceof Signal.Total
          || signal instanceof Signal.InForce
          || (signal instanceof Signal.BatchReport report
              && report.state().map(Signal.BatchState::isUnderWay).orElse(true))
          || signal instanceof Signal.PlantHeartbeat
          || (signal instanceof Signal.BatchStatus status
              && status.state() != Signal.BatchState.COMPLETE
              && status.state() != Signal.BatchState.ABORTED);
    }
  }

  private final ReactorConfig config;
  private final Services services;
  private final CommandSender sender;
  private final EffectDispatcher dispatcher;
  private final Mailbox<QueuedEvent> mailbox;
  private final ReactorCounters counters = new ReactorCounters();
  private final AgentAlarms agentAlarms = new AgentAlarms();
  private final AtomicBoolean tickWaiting = new AtomicBoolean();
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();
  private volatile boolean stopping;
  private volatile ControllerStatus status;

  // Only the mailbox's reader touches these.
  private final Controller controller;
  private final Recorder recorder;
  private final SampleClock samples;
  private final BatchTracker batches;
  private final UnknownTotals unknownTotals;
  private final long origin;
  private @Nullable Event restart;
  private long millis;
  private long tickedAt;
  private Optional<String> agentFault = Optional.empty();

  Reactor(ReactorConfig config, Recovery start, CommandSender sender, Services services) {
    this.config = config;
    this.services = services;
    this.sender = sender;
    this.dispatcher = new EffectDispatcher(this, services, sender, counters);
    this.controller = start.controller();
    this.recorder = start.recorder();
    this.millis = start.millis();
    this.tickedAt = services.monotonic().getAsLong();
    this.restart = start.restart().orElse(null);
    this.origin = NANOSECONDS.toMillis(tickedAt) - millis;
    this.samples = new SampleClock(services.wall());
    var timer =
        new BatchTimer(
            services.wall(),
            services.monotonic(),
            anchor -> services.journal().add(List.of(anchor.entry(config.name()))),
            agentAlarms::reportClock);
    this.batches = new BatchTracker(config, timer, controller);
    start.latest().ifPresent(latest -> batches.resume(latest, start.hours(), start.clock()));
    this.unknownTotals =
        new UnknownTotals(config, services.journal(), agentAlarms, start.totalsLost());
    this.status = controller.status();
    this.mailbox =
        new Mailbox<>(
            services.mailboxCapacity(), services.pool(), QueuedEvent::expendable, this::read);
  }

  public String name() {
    return config.name();
  }

  public ReactorConfig config() {
    return config;
  }

  public ReactorSnapshot snapshot() {
    return counters.snapshot(status, mailbox.dropped(), nanos());
  }

  /**
   * Gives an operator's order. The result completes once the order is in the journal and what
   * follows from it is sent. If the order is refused, it fails with an {@link InputException}.
   * {@link OrderReply} says how it fails when the journal does.
   */
  public CompletableFuture<Void> order(String who, String why, Order order) {
    var reply = new CompletableFuture<Void>();
    if (!mailbox.post(new QueuedEvent(new Event.Operate(who, why, order), nanos(), reply))) {
      reply.completeExceptionally(new IllegalStateException("The agent is busy or stopping."));
    }
    return reply;
  }

  /** False while the batch's totals are only presumed, since a fleet has lost its record. */
  public boolean knowsTotals() {
    return !unknownTotals.stand();
  }

  /** Takes no more events. The result completes once its last entries are handed over. */
  CompletableFuture<Void> stop() {
    stopping = true;
    if (!post(new Event.Tick())) {
      stopped.complete(null);
    }
    return stopped;
  }

  AgentAlarms agentAlarms() {
    return agentAlarms;
  }

  void receive(List<Signal> frame) {
    long now = nanos();
    counters.received(frame, now);
    mailbox.post(new QueuedEvent(new Event.Frame(frame), now, null));
  }

  void tick() {
    if (!tickWaiting.getAndSet(true) && !post(new Event.Tick())) {
      tickWaiting.set(false);
    }
  }

  void renewSetpoint() {
    post(new Event.RenewSetpoint());
  }

  private boolean post(Event event) {
    return mailbox.post(new QueuedEvent(event, nanos(), null));
  }

  private long nanos() {
    return services.monotonic().getAsLong();
  }

  /** Hands the frames so far to the journal. Called by the mailbox's reader, or after its last. */
  void flush() {
    services.journal().add(recorder.flush());
  }

  private void read(QueuedEvent queued) {
    if (stopping) {
      flush();
      stopped.complete(null);
      if (queued.reply() != null) {
        queued
            .reply()
            .completeExceptionally(
                new InputException(name() + " has left this member. Nothing was changed."));
      }
      return;
    }
    millis = Math.max(millis, NANOSECONDS.toMillis(queued.nanos()) - origin);
    if (queued.event() instanceof Event.Tick) {
      tickWaiting.set(false);
    }
    try {
      Event first = restart;
      restart = null;
      if (first != null) {
        handle(first, queued);
      }
      checkJournal(queued);
      if (queued.event() instanceof Event.Frame frame) {
        handleFrame(batches.complete(frame.signals(), queued.nanos()), queued);
      } else if (queued.event() instanceof Event.Tick) {
        handleTick(queued);
      } else if (queued.event() instanceof Event.Operate operate) {
        handleOrder(operate, queued);
      } else {
        handle(queued.event(), queued);
      }
    } catch (RuntimeException e) {
      LOG.error("{}: the controller has failed", name(), e);
      if (queued.reply() != null) {
        queued.reply().completeExceptionally(e);
      }
      agentFault = Optional.of("The controller has failed: " + e);
      handle(new Event.AgentFault(agentFault), queued);
    }
  }

  private void handleFrame(List<Signal> frame, QueuedEvent queued) {
    controller
        .eventsFor(samples.date(frame, millis), this::policy)
        .forEach(event -> handle(event, queued));
  }

  private void handleOrder(Event.Operate operate, QueuedEvent queued) {
    batches.ownFrame(queued.nanos(), true).ifPresent(frame -> handleFrame(frame, queued));
    Optional<String> unknown = unknownTotals.refusal(operate.order(), status);
    if (unknown.isPresent()) {
      requireNonNull(queued.reply()).completeExceptionally(new InputException(unknown.get()));
      return;
    }
    if (!(operate.order() instanceof Order.Timing order) || agentFault.isPresent()) {
      handle(operate, queued);
      return;
    }
    Optional<String> refusal = batches.refusal(order).or(() -> controller.refusal(order));
    if (refusal.isPresent()) {
      requireNonNull(queued.reply()).completeExceptionally(new InputException(refusal.get()));
    } else if (order instanceof Order.SetClock) {
      // The controller must expect the leap.
      handle(operate, queued);
      batches.take(order, queued.nanos()).ifPresent(frame -> handleFrame(frame, queued));
    } else {
      // The answer waits for the order's own entry, and so for what the frame has caused.
      batches.take(order, queued.nanos()).ifPresent(frame -> handleFrame(frame, queued));
      handle(operate, queued);
    }
  }

  private void checkJournal(QueuedEvent queued) {
    Optional<String> failed = dispatcher.failedOrder();
    Optional<String> now = services.journal().trouble().or(() -> failed);
    if (now.isPresent() != agentFault.isPresent()) {
      agentFault = now;
      handle(new Event.AgentFault(now), queued);
    }
    if (failed.isPresent()) {
      dispatcher.clearFailedOrder();
    }
  }

  private void handleTick(QueuedEvent queued) {
    long now = nanos();
    if (now - tickedAt > STALL.toNanos()) {
      handle(new Event.RenewSetpoint(), queued);
    }
    tickedAt = now;
    batches.ownFrame(queued.nanos(), false).ifPresent(frame -> handleFrame(frame, queued));
    flush();
    handle(queued.event(), queued);
  }

  private Optional<NamedPolicy> policy() {
    try {
      return services.policies().choose(config);
    } catch (RuntimeException e) {
      LOG.error("{}: no policy could be chosen, so the agent file's is used", name(), e);
      return config.policy();
    }
  }

  private void handle(Event event, QueuedEvent queued) {
    if (event instanceof Event.AgentFault fault && fault.reason().isPresent()) {
      dispatcher.shed();
    }
    List<Effect> effects =
        agentAlarms.handle(millis, event, controller.handle(millis, event), status);
    sender.inhibit(controller.fenced());
    status = agentAlarms.addTo(controller.status());
    List<Entry> entries = recorder.record(millis, event, effects);
    CompletableFuture<Void> reply = event instanceof Event.Operate ? queued.reply() : null;
    List<Effect> outputs = new ArrayList<>();
    for (Effect effect : effects) {
      if (effect instanceof Effect.Refused refused && reply != null) {
        boolean shed = agentFault.equals(Optional.of(refused.reason()));
        String cure = shed ? ". Nothing was changed." + OrderReply.STOP_AT_PLANT : "";
        reply.completeExceptionally(new InputException(refused.reason() + cure));
      } else {
        outputs.add(effect);
      }
    }
    OrderReply pendingReply =
        event instanceof Event.Operate operate && reply != null && !reply.isDone()
            ? new OrderReply(config, operate, reply)
            : null;
    dispatcher.commit(entries, outputs, queued.nanos(), pendingReply);
    unknownTotals.follow(event, effects, status);
  }
}
