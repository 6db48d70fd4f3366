package org.feedpilot.connectors.kafka;

import static org.feedpilot.connectors.CheckResult.Level.FAULT;
import static org.feedpilot.connectors.CheckResult.Level.OK;
import static org.feedpilot.connectors.CheckResult.Level.WARNING;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Signal.Quality;
import org.feedpilot.connectors.kafka.Gateway.Role;
import org.feedpilot.connectors.kafka.PlantReport.Item;
import org.feedpilot.connectors.kafka.PlantReport.Tag;

/** What a check has heard about one reactor. */
final class ObservedTraffic {
  private final Route route;
  private final Duration maxAge;
  private final Map<Tag, Item> latest = new LinkedHashMap<>();
  private Instant reportedAt = Instant.EPOCH;
  private Instant commandedAt = Instant.EPOCH;
  private int assays;

  ObservedTraffic(Route route, Duration maxAge) {
    this.route = route;
    this.maxAge = maxAge;
  }

  void take(PlantReport news, Instant recorded) {
    if (news instanceof PlantReport.Report report) {
      reportedAt = report.time();
      report.items().forEach(item -> latest.put(item.tag(), item));
    } else if (news instanceof PlantReport.Assay) {
      assays++;
    } else if (news instanceof PlantReport.Claim) {
      commandedAt = recorded;
    }
  }

  /** Whether there is nothing more to wait for. */
  boolean live() {
    return recent(reportedAt) && unheard().isEmpty();
  }

  private boolean recent(Instant time) {
    return Duration.between(time, Instant.now()).abs().compareTo(maxAge) <= 0;
  }

  private List<String> unheard() {
    return route.gateways().stream()
        .flatMap(gateway -> gateway.fields().stream())
        .filter(field -> !latest.containsKey(new Tag(field.role(), field.variable())))
        .map(Gateway.Field::name)
        .toList();
  }

  List<CheckResult> findings() {
    var findings = new ArrayList<CheckResult>();
    String reactor = route.reactor();
    if (assays > 0) {
      findings.add(new CheckResult(OK, reactor, assays + " assays among the latest records"));
    }
    if (!latest.isEmpty()) {
      findings.add(new CheckResult(OK, reactor, values()));
    } else if (assays == 0) {
      // A link that carries only assays may rightly be silent for days.
      String text = "No record is about it. Check that its records have the key " + route.key();
      findings.add(new CheckResult(route.commands() ? FAULT : WARNING, reactor, text + "."));
    }
    if (!latest.isEmpty() && !recent(reportedAt)) {
      String text =
          "Its latest record is dated "
              + reportedAt
              + ", which is more than max_age from now. Check that the plant is sending, and that"
              + " the clocks agree.";
      findings.add(new CheckResult(WARNING, reactor, text));
    }
    if (!unheard().isEmpty()) {
      String text = "No record holds " + String.join(", ", unheard()) + ". Check match and names.";
      findings.add(new CheckResult(WARNING, reactor, text));
    }
    if (latest.values().stream().anyMatch(item -> item.quality() != Quality.GOOD)) {
      String text = "Values that are not good will not be used. Check their sources.";
      findings.add(new CheckResult(WARNING, reactor, text));
    }
    if (route.commands() && recent(commandedAt)) {
      String text =
          "An agent commands it now. One that starts later and commands it fences that one.";
      findings.add(new CheckResult(WARNING, reactor, text));
    }
    return findings;
  }

  private String values() {
    return latest.values().stream()
        .map(item -> name(item.tag()) + " " + value(item))
        .collect(Collectors.joining(", "));
  }

  private static String name(Tag tag) {
    return tag.role() == Role.READING
        ? tag.variable()
        : (words(tag.role()) + " " + tag.variable()).strip();
  }

  private static String value(Item item) {
    if (item.quality() != Quality.GOOD) {
      return words(item.quality());
    } else if (item.value() instanceof Double number) {
      return new BigDecimal(number).round(new MathContext(6)).stripTrailingZeros().toPlainString();
    }
    return item.value() instanceof Enum<?> state ? words(state) : item.value().toString();
  }

  private static String words(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
