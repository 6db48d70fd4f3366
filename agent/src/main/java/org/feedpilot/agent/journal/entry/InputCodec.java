package org.feedpilot.agent.journal.entry;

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
 * These keywords are part of the journal's format. A batch has millions, so they are read as a
 * stream.
 */
public final class InputCodec {
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER).build();

  /** An event, and its time by the monotonic clock. */
  public record TimedEvent(long millis, Event event) {}

  private final JsonParser parser;

  private InputCodec(JsonParser parser) {
    this.parser = parser;
  }

  /** Appends an event. */
  public static void write(long millis, Event event, StringBuilder out) {
    List<Object> parts = new ArrayList<>();
    parts.add(millis);
    if (event instanceof Event.Frame frame) {
      parts.add("frame");
      frame.signals().forEach(signal -> parts.add(write(signal)));
    } else if (event instanceof Event.AgentFault trouble) {
      parts.add("trouble");
      trouble.reason().ifPresent(parts::add);
    } else if (event instanceof Event.Tick) {
      parts.add("tick");
    } else {
      parts.add(event instanceof Event.Leave ? "leave" : "review");
    }
    Json.line(parts, out);
  }

  private static List<Object> write(Signal signal) {
    if (signal instanceof Signal.Reading r) {
      String keyword = r.quality() == Quality.GOOD ? "reading" : JsonValues.label(r.quality());
      return r.sampled() instanceof Sampled.AtHours at
          ? List.of(keyword, r.variable(), r.value(), at.hours())
          : List.of(keyword, r.variable(), r.value());
    } else if (signal instanceof Signal.Confirmed c) {
      return List.of("same", c.variable(), c.value());
    } else if (signal instanceof Signal.ReadBack b) {
      return List.of("applied", b.action(), b.value());
    } else if (signal instanceof Signal.Total total) {
      return List.of("total", total.action(), total.amount());
    } else if (signal instanceof Signal.InForce shown) {
      return List.of("holds", shown.action(), shown.value());
    } else if (signal instanceof Signal.BatchStatus s) {
      return List.of("batch", s.batch(), JsonValues.label(s.state()), s.hours());
    } else if (signal instanceof Signal.Written w) {
      return List.of("written", w.sequence(), JsonValues.label(w.outcome()), w.reason());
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

  /** Reads a list of events. */
  public static List<TimedEvent> read(String block) {
    try (JsonParser parser = JSON.createParser(ObjectReadContext.empty(), block)) {
      var inputs = new InputCodec(parser);
      List<TimedEvent> events = new ArrayList<>();
      parser.nextToken();
      while (inputs.hasNext()) {
        events.add(new TimedEvent(inputs.nextLong(), inputs.event()));
      }
      return events;
    } catch (JacksonException | IllegalArgumentException e) {
      throw new InputException("The journal's inputs are damaged. Run 'journal verify'.", e);
    }
  }

  private Event event() {
    String keyword = nextText();
    List<Signal> signals = new ArrayList<>();
    Optional<String> reason = Optional.empty();
    while (hasNext()) {
      if (parser.isExpectedStartArrayToken()) {
        signals.add(signal());
        requireEnd();
      } else {
        reason = Optional.of(parser.getString());
      }
    }
    return switch (keyword) {
      case "frame" -> new Event.Frame(signals);
      case "trouble" -> new Event.AgentFault(reason);
      case "tick" -> new Event.Tick();
      case "leave" -> new Event.Leave();
      case "review" -> new Event.RenewSetpoint();
      default -> throw new IllegalArgumentException(keyword);
    };
  }

  private Signal signal() {
    String keyword = nextText();
    return switch (keyword) {
      case "reading" -> new Signal.Reading(nextText(), nextNumber(), Quality.GOOD, sampled());
      case "uncertain" ->
          new Signal.Reading(nextText(), nextNumber(), Quality.UNCERTAIN, sampled());
      case "bad" -> new Signal.Reading(nextText(), nextNumber(), Quality.BAD, sampled());
      case "same" -> new Signal.Confirmed(nextText(), nextNumber());
      case "applied" -> new Signal.ReadBack(nextText(), nextNumber());
      case "total" -> new Signal.Total(nextText(), nextNumber());
      case "holds" -> new Signal.InForce(nextText(), nextNumber());
      case "batch" ->
          new Signal.BatchStatus(nextText(), BatchState.valueOf(nextConstant()), nextNumber());
      case "written" ->
          new Signal.Written(nextLong(), Signal.Outcome.valueOf(nextConstant()), nextText());
      case "beat" -> new Signal.PlantHeartbeat(nextLong());
      case "up" -> new Signal.LinkUp(nextText());
      case "down" -> new Signal.LinkDown(nextText(), nextText());
      case "tag" -> new Signal.TagTrouble(nextText(), nextText());
      case "restored" -> new Signal.TagRestored(nextText());
      case "fenced" -> new Signal.Fenced(nextText());
      default -> throw new IllegalArgumentException(keyword);
    };
  }

  private Sampled sampled() {
    return hasNext() ? new Sampled.AtHours(currentNumber()) : Sampled.NOW;
  }

  /** Moves to the next item, and says whether the list has one. */
  private boolean hasNext() {
    JsonToken token = parser.nextToken();
    return token != null && token != JsonToken.END_ARRAY;
  }

  private void requireEnd() {
    if (parser.currentToken() != JsonToken.END_ARRAY && hasNext()) {
      throw new IllegalArgumentException(parser.getString());
    }
  }

  private String nextText() {
    parser.nextToken();
    return parser.getString();
  }

  private String nextConstant() {
    return nextText().toUpperCase(Locale.ROOT);
  }

  private long nextLong() {
    parser.nextToken();
    return parser.getLongValue();
  }

  private double nextNumber() {
    parser.nextToken();
    return currentNumber();
  }

  private double currentNumber() {
    return parser.currentToken() == JsonToken.VALUE_NULL ? Double.NaN : parser.getDoubleValue();
  }
}
