package org.feedpilot.sandbox.kafka;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.sandbox.plant.PlantSnapshot;
import org.feedpilot.sandbox.plant.SimulatedReactor;

/**
 * One reactor's end of the commands topic. A log may deliver a command late, twice, or from an
 * agent that has been replaced, so each is checked here before it reaches a pump.
 */
final class CommandReceiver {
  /** A command that claims to last longer comes from a wrong clock, and would never expire. */
  private static final Duration MAX_LIFETIME = Duration.ofMinutes(5);

  private final SimulatedReactor reactor;
  private final ReadingPublisher publisher;
  private long epoch = -1;
  private long sequence = -1;
  private long counter = -1;

  CommandReceiver(SimulatedReactor reactor, ReadingPublisher publisher) {
    this.reactor = reactor;
    this.publisher = publisher;
  }

  /** Applies or refuses a command. Throws {@link InputException} if it is malformed. */
  void take(Node command, Instant now) {
    command.format(1);
    command.get("reactor").oneOf(List.of(reactor.name()));
    String type = command.get("type").oneOf(List.of("setpoint", "heartbeat"));
    // The plant's clock must not move between the checks and the writes, or between two writes.
    synchronized (reactor) {
      if (reactor.snapshot().link() != PlantSnapshot.LinkState.UP) {
        return;
      } else if (type.equals("setpoint")) {
        setpoint(command, now);
      } else if (checkExpiryAndEpoch(command, now).isEmpty()
          && whole(command, "counter") > counter) {
        counter = whole(command, "counter");
        reactor.heartbeat(counter);
      }
    }
  }

  private void setpoint(Node command, Instant now) {
    long number = whole(command, "sequence");
    double hours = command.get("hours").number();
    Optional<String> refusal =
        checkExpiryAndEpoch(command, now).or(() -> checkSetpoint(command, number));
    publisher.receipt(whole(command, "epoch"), number, refusal, epoch);
    if (refusal.isEmpty()) {
      sequence = number;
      Bioprocess process = reactor.process();
      publisher.atomically(
          () -> {
            command
                .entries("amounts")
                .forEach(
                    (dose, amount) -> reactor.announce(process.actionIndex(dose), amount.number()));
            for (int a = 0; a < process.actions().size(); a++) {
              Node value = command.entries("values").get(process.actions().get(a).name());
              if (value != null) {
                reactor.write(a, value.number());
              }
            }
          });
      reactor.decidedAt(hours);
    }
  }

  /** Expiry is checked first: an expired command must not raise the epoch in force. */
  private Optional<String> checkExpiryAndEpoch(Node command, Instant now) {
    Instant expires = Instant.parse(command.get("expires").text());
    long claimed = whole(command, "epoch");
    if (expires.isBefore(now)) {
      return Optional.of("it has expired.");
    } else if (expires.isAfter(now.plus(MAX_LIFETIME))) {
      return Optional.of("it expires too far in the future.");
    } else if (claimed < epoch) {
      return Optional.of("a newer agent commands this reactor.");
    } else if (claimed > epoch) {
      epoch = claimed;
      sequence = -1;
      counter = -1;
    }
    return Optional.empty();
  }

  private Optional<String> checkSetpoint(Node command, long number) {
    String batch = reactor.snapshot().batch();
    if (number <= sequence) {
      return Optional.of("it is no newer than the setpoint in force.");
    } else if (batch.isEmpty() || !batch.equals(command.get("batch").text())) {
      return Optional.of("it is for another batch.");
    }
    List<Action> actions = reactor.process().actions();
    List<String> doses = actions.stream().filter(Action::dose).map(Action::name).toList();
    command.entries("amounts", doses).values().forEach(Node::number);
    Map<String, Node> values = command.get("values").entries();
    // A dose may be given by hand, and its pump's stop may come alone.
    boolean onlyDoses = !values.isEmpty() && doses.containsAll(values.keySet());
    for (int a = 0; a < actions.size(); a++) {
      Node value = values.get(actions.get(a).name());
      if (value == null
          ? !onlyDoses && !actions.get(a).dose()
          : !reactor.accepts(a, value.number())) {
        return Optional.of(actions.get(a).name() + " is missing or out of range.");
      }
    }
    return Optional.empty();
  }

  private static long whole(Node command, String key) {
    return Long.parseLong(command.get(key).text());
  }
}
