package org.feedpilot.agent.journal.entry;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.series.Series;

/** Conversions of the JSON values that the journal, the policy store and the API have in common. */
public final class JsonValues {
  private JsonValues() {}

  /** The constant's name in lower case. */
  public static String label(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  /** A text that may be empty. */
  public static String text(Node node) {
    return node.plain().toString();
  }

  public static List<String> texts(Node list) {
    return list.items().stream().map(Node::text).toList();
  }

  /** A number, or NaN if it is absent or null. */
  public static double number(Optional<Node> node) {
    return node.filter(n -> !text(n).isEmpty()).map(Node::number).orElse(Double.NaN);
  }

  public static OptionalDouble optionalNumber(Optional<Node> node) {
    return node.stream().mapToDouble(Node::number).findFirst();
  }

  /** A mapping from names to numbers, in its order. */
  public static Map<String, Double> numbers(Node map) {
    var values = new LinkedHashMap<String, Double>();
    map.entries().forEach((name, value) -> values.put(name, value.number()));
    return values;
  }

  public static List<Series> series(Node list) {
    return list.items().stream().map(JsonValues::oneSeries).toList();
  }

  public static Series oneSeries(Node node) {
    return new Series(node.get("times").numbers(), node.get("values").numbers());
  }
}
