package org.feedpilot.engine.importer.draft;

import static java.util.stream.Collectors.joining;
import static org.feedpilot.engine.document.Documents.printable;
import static org.feedpilot.engine.document.Documents.quote;

import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.layout.Unit;

/** Writes a commented process file from what has been made of the columns. */
final class ProcessText {
  final ColumnRoles roles;
  final DataSectionDraft data;
  final BalanceDraft balance;

  /** What the draft calls each column in use. */
  final Map<TableField, String> names = new LinkedHashMap<>();

  private final String name;
  private final VesselDraft vessel;
  private final String volume;
  private final Map<TableField, Double> prices = new LinkedHashMap<>();

  ProcessText(String name, TableSurvey survey, DraftHints hints, DataChoices choices) {
    this.name = name;
    roles = new ColumnRoles(survey, hints, choices.dropped());
    data = new DataSectionDraft(survey, hints, choices, roles);
    vessel = new VesselDraft(roles);
    balance = new BalanceDraft(roles, vessel.isDrafted(), hints, survey.fields);
    hints.prices().forEach((column, price) -> prices.put(survey.fields.named(column), price));
    roles.states.forEach(state -> names.put(state, freeName(state.name)));
    for (TableField feed : roles.feeds) {
      names.put(
          feed,
          freeName(roles.feeds.size() == 1 && !feed.is(Vocabulary.DOSE) ? "feed" : feed.name));
    }
    volume =
        roles
            .volume
            .map(this::nameOf)
            .orElse(vessel.isUnmeasured() ? freeName("volume") : "volume");
    roles.measurements.forEach(it -> names.put(it, freeName(it.name)));
    roles.sample.filter(it -> vessel.isDrafted()).ifPresent(it -> names.put(it, "sample"));
    balance
        .strengths()
        .forEach(it -> names.put(it.column(), nameOf(it.state()) + "_in_" + nameOf(it.feed())));
    prices.keySet().stream()
        .filter(it -> !it.equals(roles.product) && !roles.feeds.contains(it))
        .findFirst()
        .ifPresent(
            other -> {
              throw new InputException(
                  quote(other.title) + " is neither the product nor a feed. Give it no price.");
            });
  }

  String text(SuggestedValues values) {
    return """
        # Drafted from your tables. What each column means was guessed from its name and values: read it
        # through, and look hardest at the lines marked CHECK. docs/process-file.md explains every key.
        format: 2
        name: %s

        # The policy decides every `step` hours, until the harvest at `end`.
        time: {step: %s, end: %s}%s

        # What the policy watches. A few telling states learn faster than many. `start` is the mean of
        # your batches' first samples. Add `min` or `max` to a state to keep it within limits.
        states:
        %s
        # What the policy sets. The recipe is the mean of your batches; it is followed without a policy.
        actions:
        %s
        %s
        %s
        %s
        # If you have approximate equations, give them under `kinetics`: they need the fewest batches.

        # Where your tables keep all this. docs/data.md explains these keys.
        data:
        %s"""
        .formatted(
            yaml(name),
            Numbers.text(values.step()),
            Numbers.text(values.end()),
            values.batches().isEmpty()
                ? "  # CHECK: no batch was read, so every number below is a stand-in"
                : "",
            states(values),
            actions(values) + measurements(),
            vessel.text(values, volume, this::nameOf),
            reward(),
            balance.text(this::nameOf),
            data.text(names));
  }

  /** What to check of the product, or "". */
  String productRemark() {
    return roles.product.trend.rises() ? "" : "CHECK: it does not rise in your batches";
  }

  private String nameOf(TableField field) {
    return Objects.requireNonNull(names.get(field));
  }

  /** A name that equations can use, and that no other has. */
  private String freeName(String preferred) {
    String stem =
        Normalizer.normalize(preferred, Normalizer.Form.NFKD)
            .toLowerCase(Locale.ROOT)
            .replaceAll("\\p{M}", "")
            .replaceAll("[^a-z0-9]+", "_")
            .replaceAll("^[_0-9]+|(?<=^.{40}).*", "")
            .replaceAll("_$", "");
    String base = stem.isEmpty() ? "variable" : stem;
    String free = base;
    for (int n = 2; names.containsValue(free) || free.matches("time|batch|sample"); n++) {
      free = base + "_" + n;
    }
    return free;
  }

  private String states(SuggestedValues values) {
    var text = new StringBuilder();
    for (TableField state : roles.states) {
      double start = values.start(roles.states.indexOf(state));
      start = Double.isNaN(start) ? state.trend.first() : start;
      // A product that is assayed only once there is some began at 0.
      if (state.equals(roles.product)
          && !roles.cells.equals(Optional.of(state))
          && values.isFirstReadLate(roles.states.indexOf(state))) {
        start = 0;
      }
      boolean signed = state.trend.isSigned();
      text.append("  " + nameOf(state) + ": {unit: " + unit(state));
      text.append(", start: " + Numbers.text(signed ? start : Math.max(0, start), 3));
      text.append(signed ? ", signed: true}" : "}");
      text.append(
          vessel.unit(state).equals(roles.unit(state)) || roles.unit(state).isEmpty()
              ? unitRemark(state)
              : "  # CHECK: in the feed's unit; your tables' "
                  + printable(roles.unit(state))
                  + " are converted\n");
    }
    if (vessel.isUnmeasured()) {
      text.append(
          "  %s: {unit: %s, start: %s, measured: false}  # CHECK: no column has the volume; write its start\n"
              .formatted(
                  volume,
                  yaml(vessel.volumeUnit().isEmpty() ? "-" : vessel.volumeUnit()),
                  Numbers.text(vessel.guessedStart(values))));
    }
    return text.toString();
  }

  private String actions(SuggestedValues values) {
    var text = new StringBuilder();
    for (int j = 0; j < roles.feeds.size(); j++) {
      TableField feed = roles.feeds.get(j);
      boolean isDose = roles.kind(feed).part().isDose();
      text.append("  " + nameOf(feed) + ":\n    unit: " + unit(feed) + unitRemark(feed));
      text.append(
          isDose
              ? "    dose: true  # given at once, after the sample\n    min: 0  # the smallest dose worth giving\n"
              : "    min: 0\n");
      text.append("    max: " + Numbers.text(values.most(j)));
      text.append(
          "  # CHECK: just above the most you have fed, not what "
              + (isDose ? "you could give\n" : "the pump can do\n"));
      text.append("    recipe:\n      times:  " + list(values.times(), 12));
      text.append("      values: " + list(values.recipe(j), 3));
    }
    return text.toString();
  }

  private String measurements() {
    String lines =
        roles.measurements.stream()
            .map(
                it ->
                    "  "
                        + nameOf(it)
                        + ": {unit: "
                        + yaml(roles.unit(it).isEmpty() ? "-" : roles.unit(it))
                        + (MeasurementGuess.isTotal(it) ? ", cumulative: true}" : "}")
                        + unitRemark(it))
            .collect(joining());
    return lines.isEmpty()
        ? ""
        : "\n# Online signals. With a balance, training learns what each follows, and they sharpen the estimate between assays.\nmeasurements:\n"
            + lines;
  }

  private String reward() {
    String product = nameOf(roles.product);
    String remark = productRemark().isEmpty() ? "\n" : "  # " + productRemark() + "\n";
    if (prices.isEmpty()) {
      return """
          # What a batch is worth at harvest. CHECK the product; as drafted, feed costs nothing. With prices it reads
          #   reward: 1.5 * %1$s - 20 * total(%2$s)
          reward: %1$s"""
              .formatted(product, nameOf(roles.feeds.get(0)))
          + remark;
    }
    // The product's amount is in the numerator of its unit, as g is of g/L.
    String unit = roles.unit(roles.product);
    String basis =
        unit.contains("/")
            ? unit.substring(unit.lastIndexOf('/') + 1)
            : FeedGuess.isConcentration(unit) ? "L" : "";
    Optional<Double> factor =
        roles
            .volume
            .map(vessel::unit)
            .or(() -> Optional.of(vessel.volumeUnit()).filter(it -> vessel.isUnmeasured()))
            .flatMap(own -> Unit.convert(1, own, basis))
            .filter(it -> !basis.isEmpty());
    double price = prices.getOrDefault(roles.product, 1.0) * factor.orElse(1.0);
    String costs =
        roles.feeds.stream()
            .filter(prices::containsKey)
            .map(
                feed ->
                    " - "
                        + Numbers.text(prices.getOrDefault(feed, 0.0))
                        + " * total("
                        + nameOf(feed)
                        + ")")
            .collect(joining());
    return "# What a batch is worth at harvest, less what it was fed.\nreward: "
        + Numbers.text(price, 12)
        + " * "
        + product
        + (factor.isPresent() ? " * " + volume : "")
        + costs
        + remark;
  }

  private String unit(TableField field) {
    return yaml(vessel.unit(field).isEmpty() ? "-" : vessel.unit(field));
  }

  private String unitRemark(TableField field) {
    return roles.unit(field).isEmpty()
        ? "  # CHECK: the tables give no unit; write it here\n"
        : "\n";
  }

  /** Ten numbers to a line. */
  private static String list(double[] values, int digits) {
    var text = new StringBuilder("[");
    for (int i = 0; i < values.length; i++) {
      text.append(i == 0 ? "" : i % 10 == 0 ? ",\n" + " ".repeat(15) : ", ");
      text.append(Numbers.text(values[i], digits));
    }
    return text + "]\n";
  }

  /** Text that YAML would take for something else is written as a JSON string. */
  static String yaml(String text) {
    return text.matches("(?i)(?!(null|true|false)$)[a-z][\\w/ .()-]*(?<! )")
        ? text
        : Json.line(text);
  }

  /** Text of any length, fit for the rest of a line. */
  static String comment(String text) {
    return text.replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", "?");
  }
}
