package org.feedpilot.engine.document;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Writes a tree of maps, lists and values as YAML for a person to edit. */
public final class Yaml {
  private static final int WIDTH = 100;

  /** Text that needs no quotes, even between braces. */
  private static final Pattern PLAIN =
      Pattern.compile("(?! )(-(?! |$))?[\\p{L}\\p{N}_(.][\\p{L}\\p{N}_ ()./*^+%-]*(?<! )");

  private Yaml() {}

  public static String text(Map<?, ?> tree) {
    var text = new StringBuilder();
    tree.forEach((key, value) -> text.append(entry("", key, value)).append('\n'));
    return text.toString().stripTrailing() + "\n";
  }

  private static String entry(String indent, Object key, Object value) {
    String line = indent + flow(key) + ": " + flow(value) + "\n";
    if (value instanceof Map<?, ?> map
        && !map.isEmpty()
        && (line.length() > WIDTH || indent.isEmpty())) {
      return indent
          + (flow(key) + ":\n")
          + map.entrySet().stream()
              .map(child -> entry(indent + "  ", child.getKey(), child.getValue()))
              .collect(joining());
    }
    return line;
  }

  private static String flow(Object value) {
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(child -> flow(child.getKey()) + ": " + flow(child.getValue()))
          .collect(joining(", ", "{", "}"));
    }
    if (value instanceof List<?> list) {
      return list.stream().map(Yaml::flow).collect(joining(", ", "[", "]"));
    }
    String text = value instanceof Double number ? Numbers.text(number) : value.toString();
    return PLAIN.matcher(text).matches() && !text.equalsIgnoreCase("null") ? text : Json.line(text);
  }
}
