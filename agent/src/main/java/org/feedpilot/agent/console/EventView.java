package org.feedpilot.agent.console;

import static java.util.stream.Collectors.joining;

import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.journal.ChainedEntry;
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
        .with("who", word(body, "who"))
        .with("reason", word(body, "why"));
  }

  private static String text(ChainedEntry row, Node body) {
    String batch = "Batch " + row.entry().batch();
    return switch (row.entry().kind()) {
      case "begin" ->
          batch
              + " began under "
              + word(body, "version").map(it -> "policy " + it).orElse("the recipe");
      case "end" -> batch + " ended: " + body.get("outcome").text();
      case "mode" -> "The mode is " + body.get("mode").text();
      case "restart" -> "The agent restarted";
      case "alarm" -> alarm(body) + ": " + word(body, "text").orElse("");
      case "order" -> order(body);
      case "exclude" ->
          batch + (body.get("excluded").flag() ? " left out of" : " let back into") + " training";
      default -> word(body, "text").orElseGet(() -> pairs(body, ": "));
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
    return word(body, "mode")
        .map(mode -> "Chose " + mode + " mode")
        .or(() -> word(body, "accept").map(unused -> "Accepted the advice"))
        .or(() -> word(body, "acknowledge").map(id -> "Acknowledged " + id))
        .or(() -> body.find("feed").map(values -> "Set " + pairs(values, " to ")))
        .or(
            () ->
                body.find("total").map(values -> "Corrected the total of " + pairs(values, " to ")))
        .or(
            () ->
                word(body, "void")
                    .map(
                        name ->
                            "Voided the assay of "
                                + name
                                + " at "
                                + body.get("sampled").text()
                                + " h"))
        .orElseGet(
            () ->
                "Entered an assay: "
                    + body.get("assay").text()
                    + " "
                    + body.get("value").text()
                    + " at "
                    + body.get("sampled").text()
                    + " h");
  }

  private static String pairs(Node map, String link) {
    return map.entries().entrySet().stream()
        .filter(entry -> !entry.getKey().equals("who") && !entry.getKey().equals("why"))
        .map(entry -> pair(entry, link))
        .collect(joining(", "));
  }

  private static String pair(Map.Entry<String, Node> entry, String link) {
    return entry.getKey() + link + entry.getValue().plain();
  }

  private static Optional<String> word(Node body, String key) {
    return body.find(key).map(node -> String.valueOf(node.plain()));
  }
}
