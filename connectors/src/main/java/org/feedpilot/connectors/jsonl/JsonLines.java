package org.feedpilot.connectors.jsonl;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Reader;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Function;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Answers each line with one flushed line. One that cannot be read gets an error, and no more. */
public final class JsonLines {
  private static final int MAX_LINE_LENGTH = 1 << 20;
  private static final int MAX_ID_LENGTH = 200;
  private static final Set<String> KEYS = Set.of("batch", "time", "values", "applied", "sample");
  private static final JsonMapper JSON =
      JsonMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();

  private JsonLines() {}

  /** Serves until the input ends or nobody reads the output. Blank lines are skipped. */
  public static void serve(
      Reader input, PrintWriter output, Function<DecisionRequest, Map<String, Object>> answer)
      throws IOException {
    var in = new BufferedReader(input);
    var line = new StringBuilder();
    boolean more = true;
    while (more && !output.checkError()) {
      more = readLine(in, line);
      if (!line.toString().isBlank()) {
        output.print(JSON.writeValueAsString(reply(line.toString(), answer)) + "\n");
        output.flush();
      }
    }
  }

  private static boolean readLine(Reader in, StringBuilder line) throws IOException {
    line.setLength(0);
    for (int c = in.read(); c != -1; c = in.read()) {
      if (c == '\n') {
        return true;
      }
      if (line.length() <= MAX_LINE_LENGTH && (c != '\uFEFF' || !line.isEmpty())) {
        line.append((char) c);
      }
    }
    return false;
  }

  private static Map<String, Object> reply(
      String line, Function<DecisionRequest, Map<String, Object>> answer) {
    JsonNode node;
    DecisionRequest request;
    try {
      require(line.length() <= MAX_LINE_LENGTH, "The line is longer than 1 MB.");
      node = JSON.readTree(line);
      request = request(node);
    } catch (JacksonException e) {
      return Map.of("error", "This is not valid JSON: " + e.getOriginalMessage());
    } catch (IllegalArgumentException e) {
      return Map.of("error", String.valueOf(e.getMessage()));
    }
    var reply = new LinkedHashMap<String, Object>();
    reply.put("batch", node.get("batch"));
    reply.put("time", node.get("time"));
    reply.putAll(answer.apply(request));
    node.propertyNames().stream()
        .filter(key -> !KEYS.contains(key))
        .findFirst()
        .ifPresent(key -> reply.put("ignored", key));
    return reply;
  }

  private static DecisionRequest request(JsonNode node) {
    require(node.isObject(), "A line is one object, with \"batch\", \"time\" and \"values\".");
    JsonNode batch = node.path("batch");
    require(
        (batch.isString() || batch.isNumber()) && batch.asString().length() <= MAX_ID_LENGTH,
        "\"batch\" must name the batch, in up to 200 characters.");
    JsonNode time = node.path("time");
    require(
        isFinite(time) && time.doubleValue() >= 0,
        "\"time\" must be the hours since inoculation: a number, 0 or more.");
    JsonNode sample = node.path("sample");
    boolean usual = sample.isMissingNode() || isMissing(sample);
    require(
        usual || (isFinite(sample) && sample.doubleValue() >= 0),
        "\"sample\" must be the volume that is drawn: a number, 0 or more.");
    return new DecisionRequest(
        batch.asString(),
        time.doubleValue(),
        numbers(node, "values"),
        numbers(node, "applied"),
        usual ? OptionalDouble.empty() : OptionalDouble.of(sample.doubleValue()));
  }

  private static Map<String, Double> numbers(JsonNode line, String key) {
    JsonNode node = line.path(key);
    require(
        node.isObject() || node.isNull() || node.isMissingNode(),
        "\"" + key + "\" must be an object of numbers by name.");
    var numbers = new LinkedHashMap<String, Double>();
    for (Map.Entry<String, JsonNode> entry : node.properties()) {
      if (!isMissing(entry.getValue())) {
        require(
            isFinite(entry.getValue()), key + "." + entry.getKey() + " must be a number or null.");
        numbers.put(entry.getKey(), entry.getValue().doubleValue());
      }
    }
    return numbers;
  }

  /** Python writes a missing number as a bare NaN. */
  private static boolean isMissing(JsonNode node) {
    return node.isNull() || (node.isNumber() && Double.isNaN(node.numberValue().doubleValue()));
  }

  private static boolean isFinite(JsonNode node) {
    return node.isNumber() && Double.isFinite(node.numberValue().doubleValue());
  }

  private static void require(boolean valid, String problem) {
    if (!valid) {
      throw new IllegalArgumentException(problem);
    }
  }
}
