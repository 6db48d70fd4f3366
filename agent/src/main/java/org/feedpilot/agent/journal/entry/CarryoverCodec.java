package org.feedpilot.agent.journal.entry;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.control.Assays;
import org.feedpilot.agent.control.Carryover;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;

/**
 * What a batch takes over from an earlier record, as JSON. These words are part of the journal's
 * format.
 */
public final class CarryoverCodec {
  private CarryoverCodec() {}

  static Map<String, Object> write(Carryover earlier) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("batch", earlier.batch());
    fields.put("hours", earlier.hours());
    fields.put("totals", earlier.totals());
    fields.put("flows", earlier.flows());
    fields.put(
        "log",
        earlier.log().stream()
            .map(entry -> LogCodec.write(new Effect.Logged(entry, false)))
            .toList());
    fields.put("assays", earlier.assays().all());
    return fields;
  }

  /** That of the entry which begins a batch, if it has one. */
  public static Optional<Carryover> read(Node begin, Bioprocess process) {
    int m = process.actions().size();
    return begin
        .find("carryover")
        .map(
            node ->
                new Carryover(
                    JsonValues.text(node.get("batch")),
                    node.get("hours").number(),
                    node.get("totals").numbers(m),
                    node.get("flows").numbers(m),
                    node.items("log", entry -> LogCodec.read(entry).entry()),
                    new Assays(node.items("assays", CarryoverCodec::assay))));
  }

  private static Assays.Result assay(Node node) {
    return new Assays.Result(
        node.get("state").integer(), node.get("hours").number(), node.get("value").number());
  }
}
