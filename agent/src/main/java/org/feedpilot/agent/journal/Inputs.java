package org.feedpilot.agent.journal;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.feedpilot.agent.control.Event;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.engine.document.Node;

/**
 * The frequent events as compact JSON: {@code [millis, "frame", ["reading", "oil", 21.5], ...]}.
 * These words are part of the journal's format.
 */
final class Inputs {
  private Inputs() {}

  /** An event, and its time by the monotonic clock. */
  record Timed(long millis, Event event) {}

  static List<Object> write(long millis, Event event) {
    List<Object> parts = new ArrayList<>();
    parts.add(millis);
    if (event instanceof Event.Frame frame) {
      parts.add("frame");
      frame.signals().forEach(signal -> parts.add(write(signal)));
    } else if (event instanceof Event.Trouble trouble) {
      parts.add("trouble");
      trouble.reason().ifPresent(parts::add);
    } else if (event instanceof Event.Tick) {
      parts.add("tick");
    } else {
      parts.add(event instanceof Event.Leave ? "leave" : "review");
    }
    return parts;
  }

  static Timed read(Node node) {
    List<Node> parts = node.items();
    List<Node> rest = parts.subList(2, parts.size());
    Event event =
        switch (parts.get(1).text()) {
          case "frame" -> new Event.Frame(rest.stream().map(Inputs::signal).toList());
          case "trouble" -> new Event.Trouble(rest.stream().findFirst().map(Inputs::text));
          case "tick" -> new Event.Tick();
          case "leave" -> new Event.Leave();
          case "review" -> new Event.Review();
          default -> throw node.error("this event is not known.");
        };
    return new Timed((long) parts.get(0).number(), event);
  }

  private static List<Object> write(Signal signal) {
    if (signal instanceof Signal.Reading r) {
      String word = r.quality() == Quality.GOOD ? "reading" : word(r.quality());
      return r.sampled() instanceof Sampled.AtHours at
          ? List.of(word, r.variable(), r.value(), at.hours())
          : List.of(word, r.variable(), r.value());
    } else if (signal instanceof Signal.Confirmed c) {
      return List.of("same", c.variable(), c.value());
    } else if (signal instanceof Signal.ReadBack b) {
      return List.of("applied", b.action(), b.value());
    } else if (signal instanceof Signal.BatchStatus s) {
      return List.of("batch", s.batch(), s.hours(), word(s.state()));
    } else if (signal instanceof Signal.Written w) {
      return List.of("written", word(w.outcome()), w.sequence(), w.reason());
    } else if (signal instanceof Signal.PlantHeartbeat beat) {
      return List.of("beat", "", beat.counter());
    } else if (signal instanceof Signal.LinkUp up) {
      return List.of("up", up.link());
    } else if (signal instanceof Signal.LinkDown down) {
      return List.of("down", down.link(), down.reason());
    } else if (signal instanceof Signal.TagTrouble trouble) {
      return List.of("tag", trouble.tag(), trouble.reason());
    } else if (signal instanceof Signal.TagRestored restored) {
      return List.of("restored", restored.tag());
    }
    return List.of("fenced", ((Signal.Fenced) signal).reason());
  }

  private static Signal signal(Node node) {
    List<Node> parts = node.items();
    String name = text(parts.get(1));
    return switch (parts.get(0).text()) {
      case "reading" -> reading(parts, Quality.GOOD);
      case "uncertain" -> reading(parts, Quality.UNCERTAIN);
      case "bad" -> reading(parts, Quality.BAD);
      case "same" -> new Signal.Confirmed(name, number(parts.get(2)));
      case "applied" -> new Signal.ReadBack(name, number(parts.get(2)));
      case "batch" ->
          new Signal.BatchStatus(name, parts.get(3).choice(BatchState.class), number(parts.get(2)));
      case "written" ->
          new Signal.Written(
              (long) parts.get(2).number(),
              parts.get(1).choice(Signal.Outcome.class),
              text(parts.get(3)));
      case "beat" -> new Signal.PlantHeartbeat((long) parts.get(2).number());
      case "up" -> new Signal.LinkUp(name);
      case "down" -> new Signal.LinkDown(name, text(parts.get(2)));
      case "tag" -> new Signal.TagTrouble(name, text(parts.get(2)));
      case "restored" -> new Signal.TagRestored(name);
      case "fenced" -> new Signal.Fenced(name);
      default -> throw node.error("this signal is not known.");
    };
  }

  private static Signal reading(List<Node> parts, Quality quality) {
    Sampled sampled = parts.size() > 3 ? new Sampled.AtHours(number(parts.get(3))) : Sampled.NOW;
    return new Signal.Reading(text(parts.get(1)), number(parts.get(2)), quality, sampled);
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  /** A text that may be empty. */
  static String text(Node node) {
    return node.plain().toString();
  }

  /** A number that this journal wrote, where null stands for NaN. */
  static double number(Node node) {
    String text = text(node);
    return text.isEmpty() ? Double.NaN : Double.parseDouble(text);
  }

  static double number(Optional<Node> node) {
    return node.map(Inputs::number).orElse(Double.NaN);
  }
}
