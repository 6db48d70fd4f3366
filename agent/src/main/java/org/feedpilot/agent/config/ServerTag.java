package org.feedpilot.agent.config;

import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.feedpilot.connectors.PlantDates;
import org.feedpilot.connectors.ValueEncoding;
import org.feedpilot.connectors.opcua.VariableList;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.layout.Unit;

/**
 * A server's variable, or one element of it, with the words in its name.
 *
 * @param address as short as the connection's namespace allows
 * @param words of its own name, in lower case
 * @param place the words of its folders and its name
 */
record ServerTag(
    VariableList.Entry entry,
    String address,
    OptionalInt index,
    String value,
    List<String> words,
    List<String> place) {
  private static final Pattern WORD =
      Pattern.compile("\\p{Lu}+(?!\\p{Ll})|\\p{Lu}?\\p{Ll}+|\\d+|\\p{Lo}+");
  private static final Pattern NUMERIC = Pattern.compile("Double|Float|S?Byte|U?Int\\d+");

  /** The variable, or each element that the list shows of an array. */
  static List<ServerTag> of(VariableList.Entry entry, String namespace) {
    String id = entry.address().replaceFirst("^nsu=.+?;(?=[isgb]=)", "");
    boolean local = entry.address().equals("nsu=" + namespace + ";" + id);
    String address = local ? id.replaceFirst("^s=(?!(?:[isgb]|nsu?)=)", "") : entry.address();
    List<String> place = words(entry.path() + (id.startsWith("s=") ? " " + id.substring(2) : ""));
    // In Fermenter/Feed/SP or Feed.SP, the folder is a part of the name.
    String[] parts = entry.path().split("[/.]", -1);
    List<String> words =
        words(
            String.join(
                " ", Arrays.asList(parts).subList(Math.max(0, parts.length - 2), parts.length)));
    if (!entry.type().endsWith("]")) {
      return List.of(
          new ServerTag(entry, address, OptionalInt.empty(), entry.value(), words, place));
    }
    String[] values = entry.value().split("; ", -1);
    return IntStream.range(0, values.length)
        .mapToObj(i -> new ServerTag(entry, address, OptionalInt.of(i), values[i], words, place))
        .toList();
  }

  /** Splits FeedPV, feed_pv and FEED.PV2 alike. Numbers lose their leading zeros. */
  static List<String> words(String name) {
    return WORD.matcher(name)
        .results()
        .map(word -> word.group().toLowerCase(Locale.ROOT).replaceFirst("^0+(?=\\d)", ""))
        .toList();
  }

  /** Whether one of its words, or two in a row, is among these, which spaces separate. */
  boolean says(String choices) {
    Set<String> wanted = Set.copyOf(Arrays.asList(choices.split(" ", -1)));
    return IntStream.range(0, words.size())
        .anyMatch(
            i ->
                wanted.contains(words.get(i))
                    || (i > 0 && wanted.contains(words.get(i - 1) + words.get(i))));
  }

  String type() {
    return entry.type().replaceFirst("\\[.*", "");
  }

  boolean writable() {
    return entry.access().contains("write");
  }

  double number() {
    return ValueEncoding.PLAIN.number(value, entry.unit());
  }

  boolean isNumber() {
    return NUMERIC.matcher(type()).matches()
        || (type().equals("String") && !Double.isNaN(number()));
  }

  boolean isBit() {
    return type().equals("Boolean")
        || (isNumber() && !type().equals("Double") && !type().equals("Float"));
  }

  boolean isDate() {
    return type().equals("DateTime")
        || PlantDates.parse(value, ZoneOffset.UTC).filter(PlantDates::isSet).isPresent();
  }

  /** Whether it states a unit, and one that converts to this. */
  boolean isIn(String unit) {
    return !entry.unit().isEmpty() && Unit.converts(entry.unit(), unit);
  }

  /** Its entry in an agent file, with these further keys. */
  String yaml(List<String> options) {
    var keys = new ArrayList<String>();
    index.ifPresent(i -> keys.add("index: " + i));
    keys.addAll(options);
    return keys.isEmpty()
        ? scalar(address)
        : "{node: " + scalar(address) + ", " + String.join(", ", keys) + "}";
  }

  /** A server's text as a YAML value, which stays one value whatever it holds. */
  static String scalar(String text) {
    boolean plain = text.matches("\\p{L}[\\p{L}\\d_./=;-]*") && !text.equalsIgnoreCase("null");
    return plain ? text : Json.line(text);
  }
}
