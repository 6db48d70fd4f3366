package org.feedpilot.agent.console;

import java.util.Map;
import java.util.function.Function;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.engine.document.Node;

/** The routes by which an operator commands a reactor. The controller validates each order. */
final class OrderRoutes {
  private OrderRoutes() {}

  static void addTo(ReactorRouter api) {
    add(api, "/mode", body -> new Order.SetMode(body.get("mode").choice(Mode.class)), "mode");
    add(api, "/accept", body -> new Order.Accept(body.get("sequence").integer()), "sequence");
    add(api, "/feed", body -> new Order.SetFeed(values(body)), "values");
    add(api, "/total", body -> new Order.SetTotal(values(body)), "values");
    add(api, "/assay", OrderRoutes::assay, "variable", "value", "hours", "verified");
    add(
        api,
        "/void",
        body -> new Order.VoidAssay(body.get("variable").text(), body.get("hours").number()),
        "variable",
        "hours");
    add(api, "/acknowledge", body -> new Order.Acknowledge(body.get("alarm").text()), "alarm");
  }

  private static void add(
      ReactorRouter api, String path, Function<Node, Order> order, String... keys) {
    api.post(
        path,
        (reactor, change, request) ->
            ChangeRequest.await(
                reactor.order(change.who(), change.why(), order.apply(change.allow(keys)))));
  }

  private static Map<String, Double> values(Node body) {
    return JsonValues.numbers(body.get("values"));
  }

  private static Order assay(Node body) {
    return new Order.Assay(
        body.get("variable").text(),
        body.get("value").number(),
        body.get("hours").number(),
        body.find("verified").map(Node::flag).orElse(false));
  }
}
