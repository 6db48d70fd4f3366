package org.feedpilot.cli;

import static java.util.stream.Collectors.joining;

import java.io.PrintWriter;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.stream.IntStream;
import org.feedpilot.agent.alarm.Alarm;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.runtime.Observer;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Action;

/**
 * A line for each thing the agent does. A log that nobody reads loses lines, and holds up nothing.
 */
final class AgentLog implements Observer {
  private static final String UNPRINTABLE = "[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]";

  private record News(Instant time, Reactor reactor, Effect effect) {}

  private final BlockingQueue<News> waiting = new ArrayBlockingQueue<>(10_000);

  @Override
  public void recorded(Reactor reactor, Effect effect) {
    var unused = waiting.offer(new News(Instant.now(), reactor, effect));
  }

  /** Prints until the thread is interrupted. */
  void printTo(PrintWriter out) throws InterruptedException {
    while (true) {
      News news = waiting.take();
      String text = text(news.reactor(), news.effect()).replaceAll(UNPRINTABLE, "?");
      out.println(
          news.time().truncatedTo(ChronoUnit.SECONDS) + " " + news.reactor().name() + " " + text);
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
    }
    return effect instanceof Effect.ModeChanged changed ? "mode " + changed.mode().label() : "";
  }

  private static String text(Reactor reactor, Decision decision) {
    String values =
        IntStream.range(0, decision.fed().length)
            .mapToObj(
                a -> {
                  Action action = reactor.config().process().actions().get(a);
                  String value = Numbers.text(decision.verdict().values()[a], 4);
                  return action.name() + " " + value + " " + action.unit();
                })
            .collect(joining(", "));
    return String.format(
        Locale.ROOT,
        "%s %.2f h: %s %s (%s%s)",
        decision.batch(),
        decision.hours(),
        decision.setpoint().isPresent() ? "sets" : "recommends",
        values,
        decision.reason(),
        decision.verdict().changes().stream()
            .map(change -> "; " + change.rule().text())
            .distinct()
            .collect(joining()));
  }
}
