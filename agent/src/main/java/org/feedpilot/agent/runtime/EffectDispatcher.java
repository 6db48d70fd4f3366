package org.feedpilot.agent.runtime;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.journal.Journal;
import org.feedpilot.agent.journal.entry.Entry;
import org.jspecify.annotations.Nullable;

/**
 * Passes a reactor's effects on to its links, its observers and the operator who waits, once the
 * journal has them. The mailbox's reader calls it, and the journal's thread calls back.
 */
final class EffectDispatcher {
  private static final List<Effect> HEARTBEAT = List.of(new Effect.Heartbeat());

  private final Reactor reactor;
  private final Reactor.Services services;
  private final CommandSender sender;
  private final ReactorCounters counters;

  /** Rises when a fault sheds control. Commands of an earlier generation are never sent. */
  private final AtomicInteger generation = new AtomicInteger();

  /** Why an order for the pumps was not carried out, until the controller has given them up. */
  private final AtomicReference<@Nullable String> failedOrder = new AtomicReference<>();

  EffectDispatcher(
      Reactor reactor, Reactor.Services services, CommandSender sender, ReactorCounters counters) {
    this.reactor = reactor;
    this.services = services;
    this.sender = sender;
    this.counters = counters;
  }

  /** Withholds the commands that are still on their way to the disk. */
  void shed() {
    generation.incrementAndGet();
  }

  Optional<String> failedOrder() {
    return Optional.ofNullable(failedOrder.get());
  }

  /** The controller has given up the pumps. */
  void clearFailedOrder() {
    failedOrder.set(null);
  }

  /** Records one event's entries, and then sends its outputs and answers its order. */
  void commit(
      List<Entry> entries, List<Effect> outputs, long causedAt, @Nullable OrderReply reply) {
    int madeIn = generation.get();
    Journal.CommitCallback done = failure -> committed(outputs, causedAt, madeIn, reply, failure);
    if (outputs.isEmpty() && reply == null) {
      services.journal().add(entries);
    } else if (outputs.equals(HEARTBEAT) && reply == null) {
      services.journal().commitSoon(entries, done);
    } else {
      services.journal().commit(entries, done);
    }
  }

  private void committed(
      List<Effect> outputs,
      long causedAt,
      int madeIn,
      @Nullable OrderReply reply,
      Optional<String> failure) {
    // The controller has taken the order. It must not act on it, however brief the failure is.
    boolean orderFailed = reply != null && reply.commandsPumps() && failure.isPresent();
    if (orderFailed) {
      failedOrder.set(failure.orElseThrow());
    }
    boolean mayCommand = failedOrder.get() == null && madeIn == generation.get();
    for (Effect effect : outputs) {
      // An alarm is published even when it could not be recorded.
      if (failure.isEmpty() || effect instanceof Effect.Alarmed) {
        send(effect, causedAt, mayCommand);
      }
    }
    // The failure may be over before the reader next looks, and a decision has gone unsent.
    if (orderFailed
        || (failure.isPresent() && outputs.stream().anyMatch(Effect.Decided.class::isInstance))) {
      reactor.renewSetpoint();
    }
    if (reply != null) {
      reply.complete(services.journal(), failure, mayCommand);
    }
  }

  private void send(Effect effect, long causedAt, boolean mayCommand) {
    if (effect instanceof Effect.Heartbeat) {
      if (mayCommand) {
        sender.sendHeartbeat();
      }
      return;
    }
    if (effect instanceof Effect.Decided decided) {
      boolean sent =
          mayCommand
              && sender.sendSetpoint(
                  decided.decision(),
                  Duration.ofNanos(services.monotonic().getAsLong() - causedAt));
      long latency = services.monotonic().getAsLong() - causedAt;
      counters.decided(decided.decision(), sent);
      if (sent) {
        services.observers().forEach(observer -> observer.sent(reactor, latency));
      }
    }
    sender.sendNotice(effect);
    services.observers().forEach(observer -> observer.recorded(reactor, effect));
  }
}
