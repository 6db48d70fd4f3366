package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.feedpilot.agent.access.ConsoleSettings;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.notification.Notifier;
import org.feedpilot.agent.refit.PolicyVersions;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.process.ProcessFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.dataformat.yaml.YAMLMapper;

/**
 * Checks each schema against its reader. A reader that refuses a key or a word lists the ones it
 * takes, so a sample is corrupted in each place, and that list is compared with the schema's.
 */
class SchemaTest {
  private static final Path SAMPLES = Path.of("cli/src/test/resources/schema");
  private static final String INVALID = "z".repeat(40);
  private static final String SECRET = "a-secret-long-enough-for-a-token";
  private static final Pattern CHOICES = Pattern.compile("Use one of: (.*)\\.$");

  @Test
  void theProcessSchemaSaysWhatTheReaderDoes() throws IOException {
    new SchemaCheck("process", text -> ProcessFile.parse(text, "sample"))
        .check("process.yaml", "balance.yaml");
  }

  @Test
  void theAgentSchemaSaysWhatTheReaderDoes(@TempDir Path folder) throws Exception {
    Files.copy(SAMPLES.resolve("plain.yaml"), folder.resolve("plain.yaml"));
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    var command = new ArrayList<>(List.of(keytool, "-storepass", SECRET));
    command.addAll(
        List.of("-genkeypair -keyalg EC -dname CN=localhost -keystore console.p12".split(" ", -1)));
    assertThat(new ProcessBuilder(command).directory(folder.toFile()).start().waitFor()).isZero();

    new SchemaCheck("agent", text -> readAgent(text, folder)).check("agent.yaml");
  }

  @Test
  void everyShippedFileFitsItsSchema() throws IOException {
    var formats =
        List.of(new SchemaCheck("process", text -> {}), new SchemaCheck("agent", text -> {}));
    int checked = 0;
    try (Stream<Path> files = Files.walk(Path.of("config"))) {
      for (Path file : files.filter(path -> path.toString().endsWith(".yaml")).toList()) {
        JsonNode tree = new YAMLMapper().readTree(file);
        if (tree.has("reward") || tree.has("connections")) {
          Schema schema = formats.get(tree.has("reward") ? 0 : 1).schema;
          assertThat(schema.validate(tree)).as(file.toString()).isEmpty();
          checked++;
        }
      }
    }
    assertThat(checked).isGreaterThan(5);
    for (String sample : List.of("process-1.yaml", "process-2.yaml")) {
      JsonNode tree =
          new YAMLMapper().readTree(Path.of("engine/src/test/resources/formats", sample));
      assertThat(formats.get(0).schema.validate(tree)).as(sample).isEmpty();
    }
  }

  private static void readAgent(String text, Path folder) {
    AgentFile file = AgentFile.parse(text, "sample", folder);
    ConsoleSettings.read(file.console(), folder, Map.of("TOKEN", SECRET, "KEYSTORE", SECRET));
    PolicyVersions.of(file);
    Notifier.check(file.notifications(), /* sendTest= */ false);
  }

  private static final class SchemaCheck {
    private final JsonNode rules;
    private final Schema schema;
    private final Consumer<String> reader;
    private final Set<JsonNode> visited = new HashSet<>();
    private final SoftAssertions softly = new SoftAssertions();
    private JsonNode sample = MissingNode.getInstance();

    SchemaCheck(String name, Consumer<String> reader) throws IOException {
      String text = Files.readString(Path.of("config/schema/" + name + ".schema.json"));
      this.rules = new JsonMapper().readTree(text);
      this.schema = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7).getSchema(text);
      this.reader = reader;
    }

    /** Between them, the samples must reach every part of the schema. */
    void check(String... samples) {
      for (String name : samples) {
        sample = new YAMLMapper().readTree(SAMPLES.resolve(name));
        assertThat(refusal(sample)).isEmpty();
        assertThat(schema.validate(sample)).isEmpty();
        visit("", rules);
      }
      var described = new ArrayList<JsonNode>();
      gather(rules, described);
      softly
          .assertThat(described.stream().filter(rule -> !visited.contains(rule)))
          .as("parts of the schema that the sample does not reach")
          .isEmpty();
      softly.assertAll();
    }

    private static void gather(JsonNode rule, List<JsonNode> found) {
      if (rule.has("properties") || rule.has("enum")) {
        found.add(rule);
      }
      rule.forEach(child -> gather(child, found));
    }

    private void visit(String place, JsonNode given) {
      JsonNode value = sample.at(place);
      JsonNode rule = resolved(given, value);
      visited.add(rule);
      if (value.isArray()) {
        for (int i = 0; i < value.size(); i++) {
          visit(place + "/" + i, rule.path("items"));
        }
      }
      if (rule.has("properties")) {
        softly
            .assertThat(choices(mutated(place, map -> map.put(INVALID, 1))))
            .as("the keys at " + place)
            .containsExactlyInAnyOrderElementsOf(rule.get("properties").propertyNames());
      }
      for (String key : value.propertyNames()) {
        JsonNode child =
            rule.has("properties")
                ? rule.get("properties").get(key)
                : rule.path("additionalProperties");
        compare(place, key, resolved(child, value.get(key)));
        visit(place + "/" + key, child);
      }
    }

    /** What the schema refuses, the reader must too; and both know the same words. */
    private void compare(String place, String key, JsonNode rule) {
      JsonNode misspelt = mutated(place, map -> map.put(key, INVALID));
      if (rule.has("enum")) {
        softly
            .assertThat(choices(misspelt))
            .as("the words at " + place + "/" + key)
            .containsExactlyInAnyOrderElementsOf(
                rule.get("enum").valueStream().map(JsonNode::asString).toList());
      }
      JsonNode absent = mutated(place, map -> map.remove(key));
      for (JsonNode wrong : List.of(misspelt, absent, mutated(place, map -> map.put(key, -1)))) {
        if (!schema.validate(wrong).isEmpty()) {
          softly
              .assertThat(refusal(wrong))
              .as("only the schema refuses %s", schema.validate(wrong))
              .isNotEmpty();
        }
      }
      if (refusal(misspelt).matches(".*expected a (whole number|number|share|list).*")) {
        softly
            .assertThat(schema.validate(misspelt))
            .as("the type at " + place + "/" + key)
            .isNotEmpty();
      }
    }

    /** Follows references, and of alternatives takes the one that the value fits. */
    private JsonNode resolved(JsonNode rule, JsonNode value) {
      if (rule.has("$ref")) {
        return resolved(rules.at(rule.get("$ref").asString().substring(1)), value);
      }
      return rule.path("anyOf")
          .valueStream()
          .map(option -> resolved(option, value))
          .filter(option -> fits(option, value))
          .findFirst()
          .orElse(rule);
    }

    private static boolean fits(JsonNode option, JsonNode value) {
      if (option.has("properties")) {
        return value.isObject()
            && value.propertyNames().stream().allMatch(option.get("properties")::has);
      }
      return !value.isObject() && option.has("items") == value.isArray();
    }

    private JsonNode mutated(String place, Consumer<ObjectNode> change) {
      JsonNode copy = sample.deepCopy();
      change.accept((ObjectNode) copy.at(place));
      return copy;
    }

    private List<String> choices(JsonNode wrong) {
      Matcher listed = CHOICES.matcher(refusal(wrong));
      return listed.find() ? List.of(listed.group(1).split(", ", -1)) : List.of(refusal(wrong));
    }

    private String refusal(JsonNode document) {
      try {
        reader.accept(document.toString());
        return "";
      } catch (InputException e) {
        return e.getMessage();
      }
    }
  }
}
