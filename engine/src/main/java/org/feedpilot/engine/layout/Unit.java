package org.feedpilot.engine.layout;

import java.text.Normalizer;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A unit such as mL/h or g L-1. A word that is not known, such as "cells", is a dimension of its
 * own, so cells/mL converts to cells/L.
 *
 * @param size in the base units: litres, grams, moles and hours
 * @param powers of each dimension
 * @param zero what to add to a scaled value, for scales of temperature
 */
public record Unit(double size, Map<String, Integer> powers, double zero) {
  public static final Unit HOUR = new Unit(1, Map.of("h", 1), 0);

  private static final Unit ONE = new Unit(1, Map.of(), 0);
  private static final Map<String, Unit> WORDS = words();
  private static final Pattern FACTOR =
      Pattern.compile("\\G\\s*+(/|per\\b|[*·.])?\\s*+([\\p{L}%°]++|1)(?:\\^?(-?\\d))?+");

  /** Reads a unit. Text that cannot be taken apart is equal only to itself. */
  public static Unit of(String text) {
    String tidy = Normalizer.normalize(text, Normalizer.Form.NFKC).strip().replace('−', '-');
    tidy = tidy.replaceAll("\\bm\\^?3\\b", "kL");
    Unit whole = word(tidy);
    if (whole.isKnown()) {
      return whole;
    }
    Unit product = ONE;
    int end = 0;
    for (Matcher factor = FACTOR.matcher(tidy); factor.find(); end = factor.end()) {
      boolean divides = "/".equals(factor.group(1)) || "per".equals(factor.group(1));
      int power = factor.group(3) == null ? 1 : Integer.parseInt(factor.group(3));
      product = product.times(word(factor.group(2)), divides ? -power : power);
    }
    return end == tidy.length() ? product : whole;
  }

  /** Whether every word of the unit is one that this class can convert. */
  public boolean isKnown() {
    return powers.keySet().stream().noneMatch(dimension -> dimension.startsWith("?"));
  }

  /** This unit for each hour. */
  public Unit perHour() {
    return times(HOUR, -1);
  }

  /** How to express a value in the other unit, if the two measure the same thing. */
  public Optional<Conversion> to(Unit other) {
    return powers.equals(other.powers)
        ? Optional.of(new Conversion(size / other.size, (zero - other.zero) / other.size))
        : Optional.empty();
  }

  /** A value in another unit, if the two measure the same thing. */
  public static Optional<Double> convert(double value, String from, String to) {
    return of(from).to(of(to)).map(conversion -> conversion.apply(value));
  }

  /** Whether two units, given as text, measure the same thing. */
  public static boolean converts(String from, String to) {
    return of(from).to(of(to)).isPresent();
  }

  private Unit times(Unit other, int power) {
    var product = new TreeMap<>(powers);
    other.powers.forEach((name, own) -> product.merge(name, own * power, Integer::sum));
    product.values().removeIf(sum -> sum == 0);
    return new Unit(size * Math.pow(other.size, power), product, 0);
  }

  /** Letter case is ignored, as labs write ml and mL alike, except between mM and mm. */
  private static Unit word(String text) {
    String exact = text.replace('μ', 'u');
    String lower = exact.toLowerCase(Locale.ROOT);
    return WORDS.getOrDefault(
        exact, WORDS.getOrDefault(lower, new Unit(1, Map.of("?" + lower, 1), 0)));
  }

  private static Map<String, Unit> words() {
    var words = new HashMap<String, Unit>();
    Map.of("", 1.0, "k", 1e3, "d", 0.1, "m", 1e-3, "u", 1e-6, "n", 1e-9)
        .forEach(
            (prefix, size) -> {
              for (String base : new String[] {"l", "g", "mol"}) {
                define(words, new Unit(size, Map.of(base, 1), 0), prefix + base);
              }
              define(words, new Unit(size, Map.of("mol", 1, "l", -1), 0), prefix + "M");
            });
    define(words, new Unit(1, Map.of("l", 1), 0), "litre", "litres", "liter", "liters");

    define(words, new Unit(60, Map.of("l", 1, "h", -1), 0), "lpm");
    define(words, new Unit(1 / 3.6e6, HOUR.powers, 0), "ms");
    define(words, new Unit(1 / 3600.0, HOUR.powers, 0), "s", "sec", "secs", "second", "seconds");
    define(words, new Unit(1 / 60.0, HOUR.powers, 0), "min", "mins", "minute", "minutes");
    define(words, HOUR, "h", "hr", "hrs", "hour", "hours");
    define(words, new Unit(24, HOUR.powers, 0), "d", "day", "days");
    define(words, new Unit(168, HOUR.powers, 0), "wk", "week", "weeks");
    define(words, ONE, "", "1", "-", "fraction");
    define(words, new Unit(0.01, Map.of(), 0), "%", "percent");
    define(words, new Unit(1, Map.of("K", 1), 0), "K");
    define(words, new Unit(1, Map.of("K", 1), 273.15), "°c", "degc", "C");
    define(words, new Unit(5 / 9.0, Map.of("K", 1), 459.67 * 5 / 9), "°f", "degf");
    return Map.copyOf(words);
  }

  private static void define(Map<String, Unit> words, Unit unit, String... spellings) {
    for (String spelling : spellings) {
      words.put(spelling, unit);
    }
  }
}
