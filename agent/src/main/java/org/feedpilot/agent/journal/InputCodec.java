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
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.json.JsonFactory;

/**
 * The frequent events as compact JSON: {@code [millis, "frame", ["reading", "oil", 21.5], ...]}.
 * These words are part of the journal's format. A batch has millions, so they are read as a stream.
 */
final class InputCodec {
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER).build();

  /** An event, and its time by the monotonic clock. */
  record Timed(long millis, Event event) {}

  private final JsonParser parser;

  private InputCodec(JsonParser parser) {
    this.parser = parser;
  }

  static String write(long millis, Event event) {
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
    return Json.line(parts);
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
    } else if (signal instanceof Signal.InForce shown) {
      return List.of("holds", shown.action(), shown.value());
    } else if (signal instanceof Signal.BatchStatus s) {
      return List.of("batch", s.batch(), word(s.state()), s.hours());
    } else if (signal instanceof Signal.Written w) {
      return List.of("written", w.sequence(), word(w.outcome()), w.reason());
    } else if (signal instanceof Signal.PlantHeartbeat beat) {
      return List.of("beat", beat.counter());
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

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  /** Reads a list of events. */
  static List<Timed> read(String block) {
    try (JsonParser parser = JSON.createParser(ObjectReadContext.empty(), block)) {
      var inputs = new InputCodec(parser);
      List<Timed> events = new ArrayList<>();
      parser.nextToken();
      while (inputs.more()) {
        events.add(new Timed(inputs.whole(), inputs.event()));
      }
      return events;
    } catch (JacksonException | IllegalArgumentException e) {
      throw new InputException("The journal's inputs are damaged. Run 'journal verify'.", e);
    }
  }

  private Event event() {
    String word = text();
    List<Signal> signals = new ArrayList<>();
    Optional<String> reason = Optional.empty();
    while (more()) {
      if (parser.isExpectedStartArrayToken()) {
        signals.add(signal());
        toEnd();
      } else {
        reason = Optional.of(parser.getString());
      }
    }
    return switch (word) {
      case "frame" -> new Event.Frame(signals);
      case "trouble" -> new Event.Trouble(reason);
      case "tick" -> new Event.Tick();
      case "leave" -> new Event.Leave();
      case "review" -> new Event.Review();
      default -> throw new IllegalArgumentException(word);
    };
  }

  private Signal signal() {
    String word = text();
    return switch (word) {
      case "reading" -> new Signal.Reading(text(), number(), Quality.GOOD, sampled());
      case "uncertain" -> new Signal.Reading(text(), number(), Quality.UNCERTAIN, sampled());
      case "bad" -> new Signal.Reading(text(), number(), Quality.BAD, sampled());
      case "same" -> new Signal.Confirmed(text(), number());
      case "applied" -> new Signal.ReadBack(text(), number());
      case "holds" -> new Signal.InForce(text(), number());
      case "batch" -> new Signal.BatchStatus(text(), BatchState.valueOf(constant()), number());
      case "written" -> new Signal.Written(whole(), Signal.Outcome.valueOf(constant()), text());
      case "beat" -> new Signal.PlantHeartbeat(whole());
      case "up" -> new Signal.LinkUp(text());
      case "down" -> new Signal.LinkDown(text(), text());
      case "tag" -> new Signal.TagTrouble(text(), text());
      case "restored" -> new Signal.TagRestored(text());
      case "fenced" -> new Signal.Fenced(text());
      default -> throw new IllegalArgumentException(word);
    };
  }

  private Sampled sampled() {
    return more() ? new Sampled.AtHours(numberHere()) : Sampled.NOW;
  }

  /** Moves to the next item, and says whether the list has one. */
  private boolean more() {
    JsonToken token = parser.nextToken();
    return token != null && token != JsonToken.END_ARRAY;
  }

  private void toEnd() {
    if (parser.currentToken() != JsonToken.END_ARRAY && more()) {
      throw new IllegalArgumentException(parser.getString());
    }
  }

  private String text() {
    parser.nextToken();
    return parser.getString();
  }

  private String constant() {
    return text().toUpperCase(Locale.ROOT);
  }

  private long whole() {
    parser.nextToken();
    return parser.getLongValue();
  }

  private double number() {
    parser.nextToken();
    return numberHere();
  }

  private double numberHere() {
    return parser.currentToken() == JsonToken.VALUE_NULL ? Double.NaN : parser.getDoubleValue();
  }
}
