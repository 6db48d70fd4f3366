package org.feedpilot.cli.operation;

import static java.util.stream.Collectors.joining;

import java.io.PrintWriter;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.function.Supplier;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.LogEntry;
import org.feedpilot.agent.runtime.Observer;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Action;

/**
 * A line for each thing the agent does. If the output blocks, lines are dropped and control goes
 * on.
 */
public final class AgentLog implements Observer {
  private static final String UNPRINTABLE = "[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]";

  private record LogRecord(Instant time, Reactor reactor, Supplier<String> text) {}

  private final BlockingQueue<LogRecord> waiting = new ArrayBlockingQueue<>(10_000);

  @Override
  public void recorded(Reactor reactor, Effect effect) {
    var unused = waiting.offer(new LogRecord(Instant.now(), reactor, () -> text(reactor, effect)));
  }

  @Override
  public void moved(Reactor reactor, boolean here) {
    var unused =
        waiting.offer(
            new LogRecord(
                Instant.now(), reactor, () -> here ? "runs here" : "has left this member"));
  }

  /** Prints until the thread is interrupted. */
  public void printTo(PrintWriter out) {
    try {
      while (true) {
        LogRecord next = waiting.take();
        String text = next.text().get().replaceAll(UNPRINTABLE, "?");
        Instant time = next.time().truncatedTo(ChronoUnit.SECONDS);
        out.println(time + " " + next.reactor().name() + " " + text);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static String text(Reactor reactor, Effect effect) {
    if (effect instanceof Effect.Decided decided) {
      return text(reactor, decided.decision());
    } else if (effect instanceof Effect.Alarmed alarmed) {
      Alarm alarm = alarmed.alarm();
      return !alarm.active() || alarm.acknowledged()
          ? "alarm " + alarm.id() + (alarm.active() ? " acknowledged" : " is clear")
          : "ALARM (" + alarm.priority().name().toLowerCase(Locale.ROOT) + ") " + alarm.text();
    } else if (effect instanceof Effect.Finished finished) {
      return finished.batch().id() + " " + finished.outcome().label();
    } else if (effect instanceof Effect.Logged logged) {
      return text(logged);
    }
    return effect instanceof Effect.ModeChanged changed ? "mode " + changed.mode().label() : "";
  }

  private static String text(Effect.Logged logged) {
    LogEntry entry = logged.entry();
    String what = (entry.kind().name().toLowerCase(Locale.ROOT) + " " + entry.name()).strip();
    return String.format(
        Locale.ROOT,
        "%s %s at %.2f h: %s (%s)",
        logged.voided() ? "voids" : "logs",
        what,
        entry.hours(),
        Numbers.text(entry.value(), 4),
        entry.source().name().toLowerCase(Locale.ROOT));
  }

  private static String text(Reactor reactor, Decision decision) {
    var values = new StringJoiner(", ");
    List<Action> actions = reactor.config().process().actions();
    for (int a = 0; a < actions.size(); a++) {
      String value = Numbers.text(decision.guarded().values()[a], 4);
      values.add(actions.get(a).name() + " " + value + " " + actions.get(a).unit());
    }
    return String.format(
        Locale.ROOT,
        "%s %.2f h: %s %s (%s%s)",
        decision.batch(),
        decision.hours(),
        decision.setpoint().isPresent() ? "sets" : "recommends",
        values,
        decision.reason(),
        decision.guarded().changes().stream()
            .map(change -> "; " + change.rule().text())
            .distinct()
            .collect(joining()));
  }
}
