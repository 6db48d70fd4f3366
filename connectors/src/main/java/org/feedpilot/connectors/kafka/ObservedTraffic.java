package org.feedpilot.connectors.kafka;

import static org.feedpilot.connectors.CheckResult.Level.FAULT;
import static org.feedpilot.connectors.CheckResult.Level.OK;
import static org.feedpilot.connectors.CheckResult.Level.WARNING;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.PlantText;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.kafka.format.Gateway;
import org.feedpilot.connectors.kafka.format.Gateway.FieldRole;
import org.feedpilot.connectors.kafka.format.PlantReport;
import org.feedpilot.connectors.kafka.format.PlantReport.TagKey;
import org.feedpilot.connectors.kafka.format.PlantReport.TagValue;
import org.feedpilot.connectors.kafka.format.Route;

/** The records about one reactor that a check has read. */
final class ObservedTraffic {
  private final Route route;
  private final Duration maxAge;
  private final Map<TagKey, TagValue> latest = new LinkedHashMap<>();
  private Instant reportedAt = Instant.EPOCH;
  private Instant commandedAt = Instant.EPOCH;
  private int assays;

  ObservedTraffic(Route route, Duration maxAge) {
    this.route = route;
    this.maxAge = maxAge;
  }

  void take(PlantReport decoded, Instant recorded) {
    if (decoded instanceof PlantReport.TagUpdate report) {
      reportedAt = report.time();
      report.items().forEach(item -> latest.put(item.tag(), item));
    } else if (decoded instanceof PlantReport.AssayResult) {
      assays++;
    } else if (decoded instanceof PlantReport.CommandEpoch) {
      commandedAt = recorded;
    }
  }

  /** Whether there is nothing more to wait for. */
  boolean live() {
    return recent(reportedAt) && missingFields().isEmpty();
  }

  private boolean recent(Instant time) {
    return Duration.between(time, Instant.now()).abs().compareTo(maxAge) <= 0;
  }

  private List<String> missingFields() {
    return route.gateways().stream()
        .flatMap(gateway -> gateway.fields().stream())
        .filter(field -> !latest.containsKey(new TagKey(field.role(), field.variable())))
        .map(Gateway.FieldMapping::name)
        .toList();
  }

  List<CheckResult> results() {
    var results = new ArrayList<CheckResult>();
    var warnings = new ArrayList<String>();
    String reactor = route.reactor();
    if (assays > 0) {
      results.add(new CheckResult(OK, reactor, assays + " assays among the latest records"));
    }
    if (!latest.isEmpty()) {
      results.add(new CheckResult(OK, reactor, values()));
    } else if (assays == 0) {
      // A link that carries only assays may have no record for days.
      String text = "No record is about it. Check that its records have the key " + route.key();
      results.add(new CheckResult(route.commands() ? FAULT : WARNING, reactor, text + "."));
    }
    if (!latest.isEmpty() && !recent(reportedAt)) {
      String dated =
          "Its latest record is dated " + reportedAt + ", which is more than max_age from now.";
      warnings.add(dated + " Check that the plant is sending, and that the clocks agree.");
    }
    if (!missingFields().isEmpty()) {
      warnings.add(
          "No record holds " + String.join(", ", missingFields()) + ". Check match and names.");
    }
    if (latest.values().stream().anyMatch(item -> item.quality() != Quality.GOOD)) {
      warnings.add(
          "Values that are not good will not be used. Check their sources, and give index for an array or decimal for text.");
    }
    if (route.commands() && recent(commandedAt)) {
      warnings.add(
          "An agent commands it now. One that starts later and commands it fences that one.");
    }
    warnings.forEach(text -> results.add(new CheckResult(WARNING, reactor, text)));
    return results;
  }

  private String values() {
    return latest.values().stream()
        .map(item -> name(item.tag()) + " " + value(item))
        .collect(Collectors.joining(", "));
  }

  private static String name(TagKey tag) {
    return tag.role() == FieldRole.READING
        ? tag.variable()
        : (words(tag.role()) + " " + tag.variable()).strip();
  }

  private static String value(TagValue item) {
    if (item.quality() != Quality.GOOD) {
      return words(item.quality());
    } else if (item.value() instanceof Double number) {
      return PlantText.number(number);
    }
    return item.value() instanceof Enum<?> state ? words(state) : item.value().toString();
  }

  private static String words(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
