package org.feedpilot.engine.document;

import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.io.JsonStringEncoder;
import tools.jackson.core.json.JsonFactory;

/**
 * JSON to nodes, and JSON from maps, collections, arrays and records. The text is the same on every
 * Java version, so it can be hashed. A number that is not finite is written as null.
 */
public final class Json {
  private static final int WIDTH = 160;
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(Node.MAX_DEPTH + 2).build())
          .build();

  private Json() {}

  /** The value on one line. */
  public static String line(@Nullable Object value) {
    var out = new StringBuilder();
    write(value, null, out);
    return out.toString();
  }

  /** Appends the same. */
  public static void line(@Nullable Object value, StringBuilder out) {
    write(value, null, out);
  }

  /** The value indented, with each list of numbers and each short value on one line. */
  public static String pretty(@Nullable Object value) {
    var out = new StringBuilder();
    write(value, "", out);
    return out.append('\n').toString();
  }

  private static void write(@Nullable Object value, @Nullable String indent, StringBuilder out) {
    if (value instanceof String text) {
      out.append('"');
      JsonStringEncoder.getInstance().quoteAsString(text, out);
      out.append('"');
    } else if (value instanceof Double number) {
      out.append(Double.isFinite(number) ? Numbers.text(number) : "null");
    } else if (value == null || value instanceof Number || value instanceof Boolean) {
      out.append(value);
    } else if (value instanceof double[] numbers) {
      container(null, Arrays.stream(numbers).boxed().toList(), null, out);
    } else if (value instanceof int[] numbers) {
      container(null, Arrays.stream(numbers).boxed().toList(), null, out);
    } else if (value instanceof Object[] array) {
      container(null, Arrays.asList(array), indent, out);
    } else if (value instanceof Collection<?> collection) {
      container(null, collection, indent, out);
    } else if (value instanceof Map<?, ?> map) {
      container(List.copyOf(map.keySet()), map.values(), indent, out);
    } else if (value instanceof Record record) {
      write(fields(record), indent, out);
    } else {
      write(value.toString(), indent, out);
    }
  }

  private static void container(
      @Nullable List<?> keys, Collection<?> values, @Nullable String indent, StringBuilder out) {
    int start = out.length();
    String inner = indent == null ? null : indent + "  ";
    out.append(keys == null ? '[' : '{');
    int i = 0;
    for (Object value : values) {
      out.append(i > 0 ? "," : "").append(inner == null ? "" : "\n" + inner);
      if (keys != null) {
        write(keys.get(i).toString(), null, out);
        out.append(inner == null ? ":" : ": ");
      }
      write(value, inner, out);
      i++;
    }
    out.append(indent == null ? "" : "\n" + indent).append(keys == null ? ']' : '}');
    if (indent != null && !indent.isEmpty() && out.length() - start < WIDTH) {
      String joined = out.substring(start).replaceAll(",\n *", ", ").replaceAll("\n *", "");
      out.replace(start, out.length(), joined);
    }
  }

  private static Map<String, @Nullable Object> fields(Record record) {
    var fields = new LinkedHashMap<String, @Nullable Object>();
    for (RecordComponent component : record.getClass().getRecordComponents()) {
      try {
        component.getAccessor().setAccessible(true);
        fields.put(component.getName(), component.getAccessor().invoke(record));
      } catch (ReflectiveOperationException e) {
        throw new IllegalArgumentException("Cannot write " + component, e);
      }
    }
    return fields;
  }

  static Node parse(String text, String source) {
    try (JsonParser parser = FACTORY.createParser(ObjectReadContext.empty(), text)) {
      if (parser.nextToken() == null) {
        throw new InputException(source + ": it is empty.");
      }
      Node root = node(parser, source, "");
      if (parser.nextToken() != null) {
        throw root.error("more follows the first JSON value. Remove it.");
      }
      return root;
    } catch (JacksonException e) {
      String line = e.getLocation() == null ? "" : " line " + e.getLocation().getLineNr();
      String problem = Documents.printable(e.getOriginalMessage());
      throw new InputException(source + line + ": this is not valid JSON: " + problem, e);
    }
  }

  private static Node node(JsonParser parser, String source, String path) {
    int line = parser.currentTokenLocation().getLineNr();
    Node.Content content =
        switch (parser.currentToken()) {
          case START_OBJECT -> mapping(parser, source, path);
          case START_ARRAY -> sequence(parser, source, path, line);
          case VALUE_NULL -> new Node.Scalar("");
          default -> new Node.Scalar(parser.getString());
        };
    return new Node(source, line, path, content);
  }

  private static Node.Content mapping(JsonParser parser, String source, String path) {
    Map<String, Node> entries = new LinkedHashMap<>();
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      String key = parser.currentName();
      parser.nextToken();
      entries.put(key, node(parser, source, Node.join(path, key)));
    }
    return new Node.Mapping(Collections.unmodifiableMap(entries));
  }

  private static Node.Content sequence(JsonParser parser, String source, String path, int line) {
    DoubleStream.Builder numbers = DoubleStream.builder();
    while (parser.nextToken().isNumeric() && Double.isFinite(parser.getDoubleValue())) {
      numbers.add(parser.getDoubleValue());
    }
    var row = new Node.NumberList(numbers.build().toArray());
    if (parser.currentToken() == JsonToken.END_ARRAY) {
      return row;
    }
    List<Node> items = new ArrayList<>(new Node(source, line, path, row).items());
    do {
      items.add(node(parser, source, path));
    } while (parser.nextToken() != JsonToken.END_ARRAY);
    return new Node.Sequence(items);
  }
}
