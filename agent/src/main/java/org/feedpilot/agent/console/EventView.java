package org.feedpilot.agent.console;

import static java.util.stream.Collectors.joining;

import java.util.Optional;
import org.feedpilot.agent.journal.ChainedEntry;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.agent.journal.entry.OrderCodec;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.engine.document.Node;

/** A row of the journal as a sentence, so that the API does not depend on the journal's format. */
final class EventView {
  private EventView() {}

  static JsonFields fields(ChainedEntry row) {
    Node body = row.entry().read();
    return new JsonFields()
        .with("seq", row.seq())
        .with("time", row.time())
        .with("batch", row.entry().batch())
        .with("kind", row.entry().kind())
        .with("text", text(row, body))
        .with("who", optionalText(body, "who"))
        .with("reason", optionalText(body, "why"));
  }

  private static String text(ChainedEntry row, Node body) {
    String batch = "Batch " + row.entry().batch();
    return switch (row.entry().kind()) {
      case Entry.BEGIN ->
          batch
              + " began under "
              + optionalText(body, "version").map(it -> "policy " + it).orElse("the recipe");
      case Entry.END -> batch + " ended: " + body.get("outcome").text();
      case Entry.MODE -> "The mode is " + body.get("mode").text();
      case Entry.RESTART -> "The agent restarted";
      case Entry.ALARM -> alarm(body) + ": " + optionalText(body, "text").orElse("");
      case Entry.ORDER -> order(body);
      case Entry.EXCLUDE ->
          batch + (body.get("excluded").flag() ? " left out of" : " let back into") + " training";
      default -> optionalText(body, "text").orElseGet(() -> pairs(body, ": "));
    };
  }

  private static String alarm(Node body) {
    if (!body.get("active").flag()) {
      return "Cleared";
    }
    return body.get("acknowledged").flag()
        ? "Acknowledged"
        : "Alarm, " + body.get("priority").text();
  }

  private static String order(Node body) {
    if (body.find("mode").isPresent()) {
      return "Chose " + body.get("mode").text() + " mode";
    } else if (body.find("accept").isPresent()) {
      return "Accepted the advice";
    } else if (body.find("acknowledge").isPresent()) {
      return "Acknowledged " + body.get("acknowledge").text();
    } else if (body.find("feed").isPresent()) {
      return "Set " + pairs(body.get("feed"), " to ");
    } else if (body.find("total").isPresent()) {
      return "Corrected the total of " + pairs(body.get("total"), " to ");
    }
    Optional<String> entered = OrderText.of(OrderCodec.read(body).order());
    if (entered.isPresent()) {
      return entered.get();
    }
    String at = " at " + body.get("sampled").text() + " h";
    return body.find("void").isPresent()
        ? "Voided the assay of " + body.get("void").text() + at
        : "Entered an assay: " + body.get("assay").text() + " " + body.get("value").text() + at;
  }

  private static String pairs(Node map, String separator) {
    return map.entries().entrySet().stream()
        .filter(entry -> !entry.getKey().equals("who") && !entry.getKey().equals("why"))
        .map(entry -> entry.getKey() + separator + entry.getValue().plain())
        .collect(joining(", "));
  }

  private static Optional<String> optionalText(Node body, String key) {
    return body.find(key).map(JsonValues::text);
  }
}
