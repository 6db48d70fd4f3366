package org.feedpilot.agent.console;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.LogEntry.Kind;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.agent.runtime.Reactor;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Action;

/** The routes by which an operator commands a reactor. The controller validates each order. */
final class OrderRoutes {
  /** In hours: a page may round the present up by so much. */
  private static final double ROUNDING = 0.05;

  private OrderRoutes() {}

  static void addTo(ReactorRouter api) {
    add(api, "/mode", body -> new Order.SetMode(body.get("mode").choice(Mode.class)), "mode");
    add(api, "/accept", body -> new Order.Accept(body.get("sequence").integer()), "sequence");
    add(api, "/feed", body -> new Order.SetFeed(values(body)), "values");
    add(api, "/total", body -> new Order.SetTotal(values(body)), "values");
    add(api, "/assay", OrderRoutes::assay, "variable", "value", "hours", "verified");
    addFor(api, "/void", OrderRoutes::voiding, "hours", "variable", "sample", "given", "addition");
    addFor(
        api, "/sample", OrderRoutes::sample, "values", "volume", "hours", "replaces", "verified");
    addFor(
        api,
        "/given",
        (reactor, body) ->
            new Order.Give(hours(reactor, body), values(body), replaces(body), verified(body)),
        "values",
        "hours",
        "replaces",
        "verified");
    addFor(
        api,
        "/addition",
        OrderRoutes::addition,
        "action",
        "amount",
        "substance",
        "volume",
        "hours",
        "replaces");
    add(
        api,
        "/start",
        body ->
            new Order.Start(
                body.get("batch").text().strip(), body.find("hours").map(Node::number).orElse(0.0)),
        "batch",
        "hours");
    add(
        api,
        "/end",
        body ->
            new Order.End(
                body.get("outcome").oneOf(List.of("complete", "aborted")).equals("complete")),
        "outcome");
    add(api, "/clock", body -> new Order.SetClock(body.get("hours").number()), "hours");
    add(api, "/acknowledge", body -> new Order.Acknowledge(body.get("alarm").text()), "alarm");
  }

  private static void add(
      ReactorRouter api, String path, Function<Node, Order> order, String... keys) {
    addFor(api, path, (reactor, body) -> order.apply(body), keys);
  }

  private static void addFor(
      ReactorRouter api, String path, BiFunction<Reactor, Node, Order> order, String... keys) {
    api.post(
        path,
        (reactor, change, request) ->
            ChangeRequest.await(
                reactor.order(
                    change.who(), change.why(), order.apply(reactor, change.allow(keys)))));
  }

  private static Map<String, Double> values(Node body) {
    return JsonValues.numbers(body.get("values"));
  }

  private static Order assay(Node body) {
    return new Order.Assay(
        body.get("variable").text(),
        body.get("value").number(),
        body.get("hours").number(),
        verified(body));
  }

  private static Order sample(Reactor reactor, Node body) {
    return new Order.Sample(
        hours(reactor, body),
        body.find("values").map(JsonValues::numbers).orElse(Map.of()),
        JsonValues.optionalNumber(body.find("volume")),
        replaces(body),
        verified(body));
  }

  private static Order addition(Reactor reactor, Node body) {
    boolean shot = oneKeyOf(body, "action", "substance").equals("action");
    String quantity = shot ? "amount" : "volume";
    if (!oneKeyOf(body, "amount", "volume").equals(quantity)) {
      throw body.error("an action goes with \"amount\", and a substance with \"volume\".");
    }
    return new Order.Add(
        shot ? Kind.SHOT : Kind.LIQUID,
        body.get(shot ? "action" : "substance").text().strip(),
        hours(reactor, body),
        body.get(quantity).number(),
        replaces(body));
  }

  private static Order voiding(Reactor reactor, Node body) {
    String key = oneKeyOf(body, "variable", "sample", "given", "addition");
    double hours = body.get("hours").number();
    if (key.equals("sample")) {
      if (!body.get(key).flag()) {
        throw body.get(key).error("write true, to void the sample with its assays.");
      }
      return new Order.VoidEntry(Kind.SAMPLE, "", hours);
    }
    String name = body.get(key).text();
    Optional<Action> action =
        reactor.config().process().actions().stream()
            .filter(it -> it.name().equals(name))
            .findFirst();
    return switch (key) {
      case "given" ->
          new Order.VoidEntry(
              action.filter(Action::dose).isPresent() ? Kind.DOSE : Kind.RATE, name, hours);
      case "addition" ->
          new Order.VoidEntry(action.isPresent() ? Kind.SHOT : Kind.LIQUID, name, hours);
      default -> new Order.VoidAssay(name, hours);
    };
  }

  private static String oneKeyOf(Node body, String... keys) {
    List<String> present = Stream.of(keys).filter(key -> body.find(key).isPresent()).toList();
    if (present.size() != 1) {
      throw body.error("give exactly one of: " + String.join(", ", keys) + ".");
    }
    return present.get(0);
  }

  /** The hour that is given, or else the present one. */
  private static double hours(Reactor reactor, Node body) {
    double now = reactor.snapshot().status().batch().map(ControllerStatus.Batch::hours).orElse(0.0);
    return body.find("hours")
        .map(Node::number)
        .filter(hours -> hours <= now || hours > now + ROUNDING)
        .orElse(now);
  }

  private static OptionalDouble replaces(Node body) {
    return JsonValues.optionalNumber(body.find("replaces"));
  }

  private static boolean verified(Node body) {
    return body.find("verified").map(Node::flag).orElse(false);
  }
}
