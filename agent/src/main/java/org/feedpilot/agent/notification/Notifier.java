package org.feedpilot.agent.notification;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.alarm.AlarmCondition;
import org.feedpilot.agent.alarm.AlarmKind;
import org.feedpilot.agent.alarm.Priority;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.fleet.FleetStatus;
import org.feedpilot.agent.notification.Notification.Topic;
import org.feedpilot.agent.refit.PolicyVersion;
import org.feedpilot.agent.refit.RefitResult;
import org.feedpilot.agent.refit.RefitService;
import org.feedpilot.agent.runtime.Agent;
import org.feedpilot.agent.runtime.DaemonThreads;
import org.feedpilot.agent.runtime.Observer;
import org.feedpilot.agent.runtime.PendingAdvice;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.jspecify.annotations.Nullable;

/** Watches an agent, and tells the channels of its file's {@code notify} section. */
public final class Notifier implements AutoCloseable {
  private final Agent agent;
  private final RefitService refits;
  private final List<Subscriber> subscribers = new ArrayList<>();
  private final ScheduledExecutorService watcher =
      Executors.newSingleThreadScheduledExecutor(new DaemonThreads("notify-watch"));

  /** The high alarms that stand, as reactor and id. Only their clearing is news. */
  private final Set<List<String>> raised = ConcurrentHashMap.newKeySet();

  // Only the watcher touches these.
  private final Map<String, String> newestVersions = new HashMap<>();
  private final Map<String, String> fleetProblems = new HashMap<>();
  private final Map<String, PendingAdvice> firstPending = new HashMap<>();

  private Notifier(Agent agent, RefitService refits) {
    this.agent = agent;
    this.refits = refits;
  }

  /** Reads the section and starts watching. Call it before the agent connects. */
  public static Notifier attach(Agent agent, RefitService refits) {
    var section = new NotifySection(System.getenv());
    return attach(agent, refits, section.read(agent.file().notifications()), Duration.ofSeconds(1));
  }

  /** The period is that of its polls, and the first pause of each {@link ChannelQueue}. */
  static Notifier attach(
      Agent agent, RefitService refits, List<Subscription> subscriptions, Duration period) {
    var notifier = new Notifier(agent, refits);
    if (!subscriptions.isEmpty()) {
      notifier.start(subscriptions, period);
    }
    return notifier;
  }

  /** Reads a section as the agent does, and says what each channel is or how a test of it went. */
  public static List<CheckResult> check(Optional<Node> section, boolean sendTest) {
    if (sendTest && section.isEmpty()) {
      throw new InputException("There is no channel to test. Add \"notify\" to the agent file.");
    }
    List<CheckResult> results = new ArrayList<>();
    for (Subscription subscription : new NotifySection(System.getenv()).read(section)) {
      Channel channel = subscription.channel();
      results.add(
          sendTest
              ? test(channel)
              : new CheckResult(
                  CheckResult.Level.OK, channel.name(), "not tried. --notify sends a test."));
    }
    return results;
  }

  private static CheckResult test(Channel channel) {
    String text = "This is a test from 'feedpilot check'. Nothing is wrong.";
    try {
      channel.send(new Digest(List.of(Notification.of(Topic.TEST, "", "test", text)), 0));
      return new CheckResult(CheckResult.Level.OK, channel.name(), "took the test message.");
    } catch (IOException e) {
      return new CheckResult(CheckResult.Level.FAULT, channel.name(), e.getMessage() + ".");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return new CheckResult(CheckResult.Level.FAULT, channel.name(), "the test was interrupted.");
    }
  }

  private void start(List<Subscription> subscriptions, Duration period) {
    for (Subscription subscription : subscriptions) {
      subscribers.add(new Subscriber(subscription, subscribers.size() + 1, period));
    }
    subscribers.forEach(it -> it.queue.start());
    agent.reactors().forEach(this::recovered);
    agent.observe(
        new Observer() {
          @Override
          public void recorded(Reactor reactor, Effect effect) {
            if (effect instanceof Effect.Alarmed change) {
              alarmed(reactor.name(), change.alarm());
            } else if (effect instanceof Effect.Finished end) {
              finished(reactor.name(), end);
            }
          }

          @Override
          public void moved(Reactor reactor, boolean here) {
            raised.removeIf(key -> key.get(0).equals(reactor.name()));
            if (here) {
              recovered(reactor);
            }
          }
        });
    var unused = watcher.scheduleWithFixedDelay(this::poll, 0, period.toNanos(), NANOSECONDS);
  }

  /**
   * Alarms that a restart or takeover has recovered. The last agent may have died before it could
   * tell.
   */
  private void recovered(Reactor reactor) {
    reactor.snapshot().status().alarms().forEach(alarm -> alarmed(reactor.name(), alarm));
  }

  private void poll() {
    agent.reactors().forEach(this::poll);
    agent.fleet().ifPresent(member -> poll(member.status()));
  }

  /** A member that cannot reach its fleet has no reactor to raise an alarm on. */
  private void poll(FleetStatus fleet) {
    String lead = "Member " + fleet.self().name() + " of fleet " + fleet.fleet() + ": ";
    Map<String, String> now = new HashMap<>();
    fleet.problems().forEach(problem -> now.put(problem.id(), lead + problem.text()));
    now.forEach(
        (id, text) -> {
          if (fleetProblems.putIfAbsent(id, text) == null) {
            publish(Notification.of(Topic.ALARM, "", id, text));
          }
        });
    for (String id : List.copyOf(fleetProblems.keySet())) {
      if (!now.containsKey(id)) {
        publish(Notification.of(Topic.CLEARED, "", id, "Cleared: " + fleetProblems.remove(id)));
      }
    }
  }

  private void alarmed(String reactor, Alarm alarm) {
    List<String> key = List.of(reactor, alarm.id());
    if (!alarm.active()) {
      if (raised.remove(key)) {
        publish(Notification.of(Topic.CLEARED, reactor, alarm.id(), "Cleared: " + alarm.text()));
      }
    } else if (alarm.priority() == Priority.HIGH && raised.add(key) && !alarm.acknowledged()) {
      publish(Notification.of(Topic.ALARM, reactor, alarm.id(), "High alarm: " + alarm.text()));
    }
  }

  private void finished(String reactor, Effect.Finished end) {
    String batch = end.batch().id();
    String text =
        "Batch %s ended at %s h: %s."
            .formatted(
                Documents.printable(batch),
                Numbers.text(end.batch().hours(), 4),
                end.outcome().label());
    publish(Notification.of(Topic.BATCH, reactor, batch, text));
  }

  private void poll(Reactor reactor) {
    String name = reactor.name();
    refits.activity(name).last().ifPresent(refit -> refitted(name, refit));
    Optional<PendingAdvice> pending =
        PendingAdvice.of(reactor.config(), reactor.snapshot().status());
    if (pending.isEmpty()) {
      firstPending.remove(name);
    } else {
      PendingAdvice now = pending.get();
      PendingAdvice first =
          firstPending.merge(name, now, (old, next) -> next.continues(old) ? old : next);
      subscribers.forEach(it -> it.remind(name, first, now));
    }
  }

  private void refitted(String reactor, RefitResult refit) {
    refit
        .version()
        .map(PolicyVersion::name)
        .filter(version -> !version.equals(newestVersions.put(reactor, version)))
        .ifPresent(
            version ->
                publish(
                    Notification.of(Topic.CANDIDATE, reactor, version, "Refit: " + refit.text())));
  }

  private void publish(Notification notification) {
    subscribers.forEach(it -> it.offer(notification));
  }

  @Override
  public void close() {
    watcher.shutdownNow();
    subscribers.forEach(it -> it.queue.close());
  }

  /** A subscription at work. */
  private final class Subscriber {
    private final Subscription subscription;
    private final int number;
    private final ChannelQueue queue;

    /** By reactor, the advice that the last reminder was of. Only the watcher touches it. */
    private final Map<String, PendingAdvice> reminded = new HashMap<>();

    /** The alarm about this channel, while it fails. Only the queue's thread touches it. */
    private @Nullable AlarmCondition failure;

    Subscriber(Subscription subscription, int number, Duration period) {
      this.subscription = subscription;
      this.number = number;
      this.queue =
          new ChannelQueue(
              subscription.channel(),
              period,
              it -> it.ifPresentOrElse(this::failed, this::delivered));
    }

    void offer(Notification notification) {
      if (subscription.topics().contains(notification.topic())) {
        queue.add(notification);
      }
    }

    /** Once for each wait, however often the advice changes meanwhile. */
    void remind(String reactor, PendingAdvice first, PendingAdvice now) {
      double waited = now.hours() - first.since();
      if (waited >= subscription.adviceHours() && !first.equals(reminded.put(reactor, first))) {
        String text =
            "Advice has waited for %s h: %s.".formatted(Numbers.text(waited, 3), now.text());
        offer(Notification.of(Topic.ADVICE, reactor, now.batch(), text));
      }
    }

    private void failed(String why) {
      if (failure == null) {
        String text =
            "Notifications by %s fail: %s. They wait until it works again."
                .formatted(subscription.channel().name(), why);
        failure =
            new AlarmCondition(
                AlarmKind.NOTIFY, Integer.toString(number), Priority.MEDIUM, text, 0);
        agent.raise(failure);
        tellOthers(Notification.of(Topic.ALARM, "", failure.id(), text));
      }
    }

    private void delivered() {
      if (failure != null) {
        agent.clear(failure);
        String text = "Notifications by " + subscription.channel().name() + " work again.";
        tellOthers(Notification.of(Topic.CLEARED, "", failure.id(), text));
        failure = null;
      }
    }

    private void tellOthers(Notification notification) {
      subscribers.stream().filter(it -> it.number != number).forEach(it -> it.offer(notification));
    }
  }
}
