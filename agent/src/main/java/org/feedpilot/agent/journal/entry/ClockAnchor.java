package org.feedpilot.agent.journal.entry;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Optional;
import org.feedpilot.engine.document.Node;

/**
 * Ties the agent's own account of a batch to the wall clock, so that it outlasts a restart.
 *
 * @param hours the batch's age at that wall-clock time
 * @param started the plant's time of inoculation, if the hours came from that
 * @param ended whether an operator has ended the batch
 */
public record ClockAnchor(
    String batch, double hours, Instant time, Optional<Instant> started, boolean ended) {
  public static ClockAnchor read(Entry entry) {
    Node node = entry.read();
    return new ClockAnchor(
        entry.batch(),
        node.get("hours").number(),
        Instant.parse(node.get("time").text()),
        node.find("started").map(it -> Instant.parse(it.text())),
        node.get("ended").flag());
  }

  public Entry entry(String reactor) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("hours", hours);
    fields.put("time", time.toString());
    started.ifPresent(it -> fields.put("started", it.toString()));
    fields.put("ended", ended);
    return Entry.of(reactor, batch, Entry.CLOCK, fields);
  }
}
