package org.feedpilot.engine.document;

import static org.feedpilot.engine.document.Documents.quote;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/** One value of a YAML or JSON document. Each accessor refuses a wrong value by file and line. */
public final class Node {
  static final int MAX_DEPTH = 32;
  private static final int MAX_YAML_BYTES = 4 << 20;
  private static final int MAX_JSON_BYTES = 64 << 20;
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?");

  sealed interface Content {}

  record Scalar(String text) implements Content {}

  record Sequence(List<Node> items) implements Content {}

  /** A list of numbers, kept compact: a policy holds many. */
  record NumberList(double[] values) implements Content {}

  record Mapping(Map<String, Node> entries) implements Content {}

  private final String source;
  private final int line;
  private final String path;
  final Content content;

  Node(String source, int line, String path, Content content) {
    this.source = source;
    this.line = line;
    this.path = path;
    this.content = content;
  }

  /** Reads a YAML file. */
  public static Node read(Path file) {
    return parse(Documents.read(file, MAX_YAML_BYTES), file.toString());
  }

  /** Parses YAML; {@code source} names it in errors. */
  public static Node parse(String text, String source) {
    return YamlParser.parse(text, source);
  }

  /** Reads a JSON file. */
  public static Node readJson(Path file) {
    return parseJson(Documents.read(file, MAX_JSON_BYTES), file.toString());
  }

  /** Parses JSON; {@code source} names it in errors. */
  public static Node parseJson(String text, String source) {
    return Json.parse(text, source);
  }

  /** The file, line and key path, as errors give them. */
  public String place() {
    return source + " line " + line + (path.isEmpty() ? "" : ", " + path);
  }

  /** An error at this value, for the caller to throw. */
  public InputException error(String problem) {
    return new InputException(place() + ": " + problem);
  }

  public boolean isMap() {
    return content instanceof Mapping;
  }

  public boolean isList() {
    return content instanceof Sequence || content instanceof NumberList;
  }

  /** The keys and their values, in the file's order. A key with nothing under it has none. */
  public Map<String, Node> entries() {
    if (content instanceof Mapping mapping) {
      return Collections.unmodifiableMap(mapping.entries());
    }
    if (isBlank()) {
      return Map.of();
    }
    throw expected("keys with values, as in \"key: value\"");
  }

  /** The entries under an optional key; none if it is absent. */
  public Map<String, Node> entries(String key) {
    return find(key).map(Node::entries).orElse(Map.of());
  }

  /** The entries under an optional key, which may have only these keys. */
  public Map<String, Node> entries(String key, Collection<String> allowed) {
    return find(key).map(node -> node.allow(allowed).entries()).orElse(Map.of());
  }

  /** Refuses every key but these. */
  public Node allow(String... keys) {
    return allow(List.of(keys));
  }

  /** Refuses every key but these. */
  public Node allow(Collection<String> keys) {
    for (var entry : entries().entrySet()) {
      String key = entry.getKey();
      if (!keys.contains(key)) {
        throw entry.getValue().error("unknown key " + quote(key) + ". " + Spelling.hint(key, keys));
      }
    }
    return this;
  }

  public Optional<Node> find(String key) {
    return Optional.ofNullable(entries().get(key));
  }

  /** The value of a key that must be there. */
  public Node get(String key) {
    return find(key).orElseThrow(() -> error("\"" + key + "\" is missing. Add it."));
  }

  public List<Node> items() {
    if (content instanceof Sequence sequence) {
      return Collections.unmodifiableList(sequence.items());
    }
    if (content instanceof NumberList row) {
      return Arrays.stream(row.values())
          .mapToObj(value -> new Node(source, line, path, new Scalar(Numbers.text(value))))
          .toList();
    }
    throw expected("a list, as in [a, b]");
  }

  /** Each item of the list under an optional key, through a reader; none if it is absent. */
  public <T> List<T> items(String key, Function<Node, T> reader) {
    return find(key).map(Node::items).orElse(List.of()).stream().map(reader).toList();
  }

  public String text() {
    if (content instanceof Scalar scalar && !isBlank()) {
      return scalar.text();
    }
    throw expected("a single value");
  }

  /** A finite number. */
  public double number() {
    return number(text().strip(), "a number, as in 0.5 or 2e-3");
  }

  private double number(String text, String wanted) {
    double value = NUMBER.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
    if (!Double.isFinite(value)) {
      throw expected(wanted);
    }
    return value;
  }

  public double notNegative() {
    if (number() < 0) {
      throw error("this cannot be negative. Write 0 or more.");
    }
    return number();
  }

  public double positive() {
    if (number() <= 0) {
      throw expected("a number above 0");
    }
    return number();
  }

  /** A share that is not negative, written as 0.1 or as 10%. Above 1, the % sign is required. */
  public double fraction() {
    String wanted = "a share, as in 10% or 0.1";
    String text = text().strip();
    boolean percent = text.endsWith("%");
    double value = number(percent ? text.substring(0, text.length() - 1).strip() : text, wanted);
    if (value < 0 || (!percent && value > 1)) {
      throw expected(wanted);
    }
    return percent ? value / 100 : value;
  }

  public int integer() {
    double value = number(text().strip(), "a whole number");
    if (value != (int) value) {
      throw expected("a whole number");
    }
    return (int) value;
  }

  public boolean flag() {
    return oneOf(List.of("true", "false")).equals("true");
  }

  public double[] numbers() {
    return content instanceof NumberList row
        ? row.values().clone()
        : items().stream().mapToDouble(Node::number).toArray();
  }

  /** A list of exactly {@code length} numbers. */
  public double[] numbers(int length) {
    double[] numbers = numbers();
    if (numbers.length != length) {
      throw error("expected " + length + " numbers, but found " + numbers.length + ".");
    }
    return numbers;
  }

  /** A list of exactly {@code rows} lists of {@code columns} numbers. */
  public double[][] matrix(int rows, int columns) {
    if (items().size() != rows) {
      throw error("expected " + rows + " rows, but found " + items().size() + ".");
    }
    return items().stream().map(row -> row.numbers(columns)).toArray(double[][]::new);
  }

  /** The text, which must be one of these. */
  public String oneOf(Collection<String> valid) {
    if (!valid.contains(text())) {
      throw error(quote(text()) + " is not known. " + Spelling.hint(text(), valid));
    }
    return text();
  }

  /** The constant whose name, in lower case, is the text. */
  public <E extends Enum<E>> E choice(Class<E> type) {
    List<String> names =
        Arrays.stream(type.getEnumConstants()).map(e -> e.name().toLowerCase(Locale.ROOT)).toList();
    return type.getEnumConstants()[names.indexOf(oneOf(names))];
  }

  /** The document's {@code format} version, which this release must know. */
  public int format(int newest) {
    Node node =
        find("format")
            .orElseThrow(() -> error("\"format\" is missing. Add \"format: " + newest + "\"."));
    int format = node.integer();
    if (format > newest) {
      throw node.error(
          "format " + format + " is newer than this Feedpilot reads (" + newest + "). Upgrade it.");
    }
    if (format < 1) {
      throw node.error("there is no format " + format + ". Write " + newest + ".");
    }
    return format;
  }

  /** The tree as maps, lists and texts: the same whatever the comments and layout were. */
  public Object plain() {
    if (content instanceof Scalar scalar) {
      return scalar.text();
    }
    if (isList()) {
      return items().stream().map(Node::plain).toList();
    }
    var map = new LinkedHashMap<String, Object>();
    entries().forEach((key, value) -> map.put(key, value.plain()));
    return map;
  }

  private boolean isBlank() {
    return content instanceof Scalar scalar && scalar.text().isEmpty();
  }

  private InputException expected(String wanted) {
    String found = isMap() ? "keys with values" : "a list";
    if (content instanceof Scalar scalar) {
      found = isBlank() ? "nothing" : quote(scalar.text());
    }
    return error("expected " + wanted + ", but found " + found + ".");
  }

  static String join(String path, String key) {
    String shown = Documents.printable(key);
    return path.isEmpty() ? shown : path + "." + shown;
  }
}
