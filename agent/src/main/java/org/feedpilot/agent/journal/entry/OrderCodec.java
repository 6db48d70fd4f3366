package org.feedpilot.agent.journal.entry;

import java.util.LinkedHashMap;
import java.util.Map;
import org.feedpilot.agent.control.Event;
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
    }
    return fields;
  }

  public static Event.Operate read(Node node) {
    return new Event.Operate(
        JsonValues.text(node.get("who")), JsonValues.text(node.get("why")), order(node));
  }

  private static Order order(Node node) {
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
    }
    return new Order.Assay(
        node.get("assay").text(),
        node.get("value").number(),
        node.get("sampled").number(),
        node.find("verified").isPresent());
  }
}
