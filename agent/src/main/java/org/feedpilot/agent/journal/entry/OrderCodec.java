package org.feedpilot.agent.journal.entry;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalDouble;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.LogEntry;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.engine.document.Node;

/** Operators' orders as JSON. These words are part of the journal's format. */
public final class OrderCodec {
  private OrderCodec() {}

  static Map<String, Object> write(Event.Operate operate) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("who", operate.who());
    fields.put("why", operate.why());
    Order order = operate.order();
    if (order instanceof Order.SetMode set) {
      fields.put("mode", set.mode().label());
    } else if (order instanceof Order.Accept accept) {
      fields.put("accept", accept.sequence());
    } else if (order instanceof Order.SetFeed feed) {
      fields.put("feed", feed.values());
    } else if (order instanceof Order.Acknowledge ack) {
      fields.put("acknowledge", ack.alarm());
    } else if (order instanceof Order.Assay assay) {
      fields.put("assay", assay.variable());
      fields.put("value", assay.value());
      fields.put("sampled", assay.hours());
      if (assay.verified()) {
        fields.put("verified", true);
      }
    } else if (order instanceof Order.VoidAssay voided) {
      fields.put("void", voided.variable());
      fields.put("sampled", voided.hours());
    } else if (order instanceof Order.SetTotal total) {
      fields.put("total", total.values());
    } else if (order instanceof Order.Sample sample) {
      fields.put("sample", sample.values());
      sample.volume().ifPresent(volume -> fields.put("volume", volume));
      putTime(fields, sample.hours(), sample.replaces(), sample.verified());
    } else if (order instanceof Order.Give give) {
      fields.put("given", give.values());
      putTime(fields, give.hours(), give.replaces(), give.verified());
    } else if (order instanceof Order.Add add) {
      fields.put("addition", JsonValues.label(add.kind()));
      fields.put("name", add.name());
      fields.put("value", add.value());
      putTime(fields, add.hours(), add.replaces(), false);
    } else if (order instanceof Order.VoidEntry voided) {
      fields.put("void_entry", JsonValues.label(voided.kind()));
      fields.put("name", voided.name());
      fields.put("hours", voided.hours());
    } else if (order instanceof Order.Start start) {
      fields.put("start", start.batch());
      fields.put("hours", start.hours());
    } else if (order instanceof Order.End end) {
      fields.put("end", end.complete() ? "complete" : "aborted");
    } else if (order instanceof Order.SetClock clock) {
      fields.put("clock", clock.hours());
    }
    return fields;
  }

  private static void putTime(
      Map<String, Object> fields, double hours, OptionalDouble replaces, boolean verified) {
    fields.put("hours", hours);
    replaces.ifPresent(old -> fields.put("replaces", old));
    if (verified) {
      fields.put("verified", true);
    }
  }

  public static Event.Operate read(Node node) {
    return new Event.Operate(
        JsonValues.text(node.get("who")), JsonValues.text(node.get("why")), order(node));
  }

  private static Order order(Node node) {
    double hours = JsonValues.number(node.find("hours"));
    OptionalDouble replaces = JsonValues.optionalNumber(node.find("replaces"));
    boolean verified = node.find("verified").isPresent();
    if (node.find("mode").isPresent()) {
      return new Order.SetMode(node.get("mode").choice(Mode.class));
    } else if (node.find("accept").isPresent()) {
      return new Order.Accept((long) node.get("accept").number());
    } else if (node.find("feed").isPresent()) {
      return new Order.SetFeed(JsonValues.numbers(node.get("feed")));
    } else if (node.find("total").isPresent()) {
      return new Order.SetTotal(JsonValues.numbers(node.get("total")));
    } else if (node.find("void").isPresent()) {
      return new Order.VoidAssay(node.get("void").text(), node.get("sampled").number());
    } else if (node.find("acknowledge").isPresent()) {
      return new Order.Acknowledge(node.get("acknowledge").text());
    } else if (node.find("sample").isPresent()) {
      return new Order.Sample(
          hours,
          JsonValues.numbers(node.get("sample")),
          JsonValues.optionalNumber(node.find("volume")),
          replaces,
          verified);
    } else if (node.find("given").isPresent()) {
      return new Order.Give(hours, JsonValues.numbers(node.get("given")), replaces, verified);
    } else if (node.find("addition").isPresent()) {
      return new Order.Add(
          node.get("addition").choice(LogEntry.Kind.class),
          JsonValues.text(node.get("name")),
          hours,
          node.get("value").number(),
          replaces);
    } else if (node.find("void_entry").isPresent()) {
      return new Order.VoidEntry(
          node.get("void_entry").choice(LogEntry.Kind.class),
          JsonValues.text(node.get("name")),
          hours);
    } else if (node.find("start").isPresent()) {
      return new Order.Start(JsonValues.text(node.get("start")), hours);
    } else if (node.find("end").isPresent()) {
      return new Order.End(node.get("end").text().equals("complete"));
    } else if (node.find("clock").isPresent()) {
      return new Order.SetClock(node.get("clock").number());
    }
    return new Order.Assay(
        node.get("assay").text(),
        node.get("value").number(),
        node.get("sampled").number(),
        verified);
  }
}
