package org.feedpilot.agent.config;

import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.feedpilot.connectors.ValueEncoding;
import org.feedpilot.connectors.ValueEncoding.DecimalMark;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.layout.Conversion;
import org.feedpilot.engine.layout.Unit;

/**
 * One OPC UA tag or gateway field of the agent file: a bare address, or a map with the address and
 * how to convert the value.
 */
final class TagEntry {
  /**
   * From a plant's number to the process's: {@code process value = scale * raw + offset}.
   *
   * @param unit that of the raw number, or empty if that is in counts
   */
  record Scaling(double scale, double offset, String unit) {}

  private final Node node;
  private final String addressKey;

  private TagEntry(Node node, String addressKey, List<String> keys, String... otherKeys) {
    this.node = node;
    this.addressKey = addressKey;
    if (node.isMap()) {
      var allowed = new ArrayList<>(List.of(addressKey, "index"));
      allowed.addAll(keys);
      allowed.addAll(List.of(otherKeys));
      node.allow(allowed);
    }
  }

  /** An id, a state or a bit, which is taken as it is. */
  static TagEntry label(Node node, String addressKey, String... otherKeys) {
    return new TagEntry(node, addressKey, List.of(), otherKeys);
  }

  static TagEntry date(Node node, String addressKey) {
    return label(node, addressKey, "zone");
  }

  static TagEntry quantity(Node node, String addressKey, String... otherKeys) {
    return new TagEntry(
        node, addressKey, List.of("decimal", "unit", "scale", "offset", "density"), otherKeys);
  }

  /** What a pump delivers, as a rate or as a total. */
  static TagEntry readBack(Node node, String addressKey) {
    return quantity(node, addressKey, "kind");
  }

  Node address() {
    return node.isMap() ? node.get(addressKey) : node;
  }

  Optional<Node> option(String key) {
    return node.isMap() ? node.find(key) : Optional.empty();
  }

  boolean isCumulative() {
    return option("kind")
        .filter(kind -> kind.oneOf(List.of("rate", "cumulative")).equals("cumulative"))
        .isPresent();
  }

  ValueEncoding encoding() {
    return new ValueEncoding(
        option("index").map(TagEntry::index).orElseGet(OptionalInt::empty),
        option("decimal").map(TagEntry::decimal).orElse(DecimalMark.UNSTATED),
        option("zone").map(TagEntry::zone).orElse(ValueEncoding.PLAIN.zone()));
  }

  private static OptionalInt index(Node index) {
    if (index.integer() < 0) {
      throw index.error("an array's first value has index 0. Write 0 or more.");
    }
    return OptionalInt.of(index.integer());
  }

  private static DecimalMark decimal(Node mark) {
    return mark.oneOf(List.of("point", "comma")).equals("point")
        ? DecimalMark.POINT
        : DecimalMark.COMMA;
  }

  private static ZoneId zone(Node zone) {
    try {
      return ZoneId.of(zone.text());
    } catch (DateTimeException e) {
      throw zone.error("this is no time zone. Write one such as Europe/Berlin or UTC.");
    }
  }

  /**
   * {@code scale} and {@code offset} give a value in {@code unit}, which is converted to the {@code
   * wanted} one. A total is converted to that unit times hours.
   */
  Scaling scaling(String wanted) {
    double scale = option("scale").map(Node::number).orElse(1.0);
    double offset = option("offset").map(Node::number).orElse(0.0);
    if (scale == 0) {
      throw node.get("scale").error("a scale of 0 loses the value. Give what one count is worth.");
    }
    String unit =
        option("unit").map(Node::text).orElse(isCumulative() ? amountUnit(wanted) : wanted);
    Conversion conversion = conversion(unit, wanted);
    // The unit that a server states for a tag in counts says nothing of the value that we take.
    // A bottle's weight only has its sign turned.
    boolean negated = isCumulative() && scale == -1;
    boolean counts = (option("scale").isPresent() && !negated) || option("offset").isPresent();
    return new Scaling(
        scale * (conversion.apply(1) - conversion.apply(0)),
        conversion.apply(offset),
        counts ? "" : unit);
  }

  /** The unit of what a rate adds up to: mL for mL/min, and for a speed in rpm, rpm h. */
  static String amountUnit(String rate) {
    String first = rate.split("[/ ]", 2)[0];
    return Unit.of(first).perHour().to(Unit.of(rate)).isPresent() ? first : rate + " h";
  }

  private Conversion conversion(String unit, String wanted) {
    Unit from = isCumulative() ? Unit.of(unit).perHour() : Unit.of(unit);
    Optional<Conversion> found = from.to(Unit.of(wanted));
    Optional<Node> density = option("density");
    if (density.isPresent()) {
      double litresPerGram = 1e-3 / density.get().positive();
      found = byVolume(from, litresPerGram).to(Unit.of(wanted));
      if (found.isEmpty() || !from.powers().containsKey("g")) {
        throw density
            .get()
            .error("it turns a weight into a volume. Give a unit such as g, or leave it out.");
      }
    }
    if (found.isPresent()) {
      return found.get();
    }
    String cure = "Leave unit out, and give the factor as scale.";
    if (!isCumulative() && from.perHour().to(Unit.of(wanted)).isPresent()) {
      cure = "If this read-back is a running total, add kind: cumulative.";
    } else if (byVolume(from, 1).to(Unit.of(wanted)).isPresent()) {
      cure = "Give the liquid's density, in g/mL.";
    }
    String target = isCumulative() ? amountUnit(wanted) : wanted;
    throw option("unit")
        .orElse(node)
        .error(
            Documents.quote(unit)
                + " does not convert to "
                + Documents.quote(target)
                + ". "
                + cure);
  }

  static Unit byVolume(Unit weight, double litresPerGram) {
    var powers = new HashMap<>(weight.powers());
    Optional.ofNullable(powers.remove("g"))
        .ifPresent(power -> powers.merge("l", power, Integer::sum));
    return new Unit(weight.size() * litresPerGram, powers, 0);
  }
}
