package org.feedpilot.engine.importer.draft;

import static java.util.stream.Collectors.joining;
import static org.feedpilot.engine.document.Documents.printable;
import static org.feedpilot.engine.document.Documents.quote;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.draft.TableSurvey.TableField;
import org.feedpilot.engine.process.ProcessFile;

/** Writes a commented process file that reads the tables it was drafted from. */
public final class ProcessDraft {
  private final String name;
  private final ColumnHints hints;
  private final ColumnRoles roles;
  private final Map<TableField, String> names = new LinkedHashMap<>();
  private final VesselDraft vessel;

  private ProcessDraft(String name, List<Path> paths, ColumnHints hints) {
    this.name = name;
    this.hints = hints;
    this.roles = new ColumnRoles(new TableSurvey(paths), hints);
    roles.states.forEach(state -> assignName(state, state.name));
    roles.feeds.forEach(feed -> assignName(feed, roles.feeds.size() == 1 ? "feed" : feed.name));
    this.vessel = new VesselDraft(roles, names);
  }

  /** The file's text. The guesses, and the repairs that reading needed, go to {@code notes}. */
  public static String of(
      String name, List<Path> paths, ColumnHints hints, Consumer<String> notes) {
    var draft = new ProcessDraft(name, paths, hints);
    draft.guesses().forEach(notes);
    String text =
        draft.text(
            SuggestedValues.of(draft.read(draft.text(SuggestedValues.UNKNOWN), paths, n -> {})));
    int batches = draft.read(text, paths, notes).size();
    notes.accept(
        batches == 1 ? "Read 1 batch; training needs more." : "Read " + batches + " batches.");
    return text;
  }

  private List<Batch> read(String text, List<Path> paths, Consumer<String> notes) {
    return BatchFiles.read(ProcessFile.parse(text, "the draft"), paths, notes);
  }

  private List<String> guesses() {
    return List.of(
        "Time (--time): " + titles(roles.times),
        "Feed (--feed): " + titles(roles.feeds),
        "States (--state): " + titles(roles.states),
        "Product (--product): " + quote(roles.product.title));
  }

  private static String titles(List<TableField> fields) {
    return fields.stream().map(field -> quote(field.title)).collect(joining(", "));
  }

  /** Gives the column a name that equations can use, and that no other has. */
  private void assignName(TableField field, String preferred) {
    if (names.containsKey(field)) {
      throw new InputException(quote(field.title) + " is named as a state and as a feed. Choose.");
    }
    String stem =
        Normalizer.normalize(preferred, Normalizer.Form.NFKD)
            .toLowerCase(Locale.ROOT)
            .replaceAll("\\p{M}", "")
            .replaceAll("[^a-z0-9]+", "_")
            .replaceAll("^[_0-9]+|(?<=^.{40}).*", "")
            .replaceAll("_$", "");
    String base = stem.isEmpty() ? "variable" : stem;
    String free = base;
    for (int n = 2; names.containsValue(free) || free.matches("time|batch"); n++) {
      free = base + "_" + n;
    }
    names.put(field, free);
  }

  private String text(SuggestedValues values) {
    return """
        # Drafted from your tables. What each column means was guessed from its name: read it through,
        # and look hardest at the lines marked CHECK. docs/process-file.md explains every key.
        format: 2
        name: %1$s

        # The policy decides every `step` hours, until the harvest at `end`.
        time: {step: %2$s, end: %3$s}

        # What the policy watches. A few telling states learn faster than many. `start` is the mean of
        # your batches' first samples. Add `min` or `max` to a state to keep it within limits.
        states:
        %4$s
        # What the policy sets. The recipe is the mean of your batches; it is followed without a policy.
        actions:
        %5$s
        %9$s
        # What a batch is worth at harvest. CHECK: as drafted, feed costs nothing. With prices it reads
        #   reward: 1.5 * %6$s - 20 * total(%7$s)
        reward: %6$s

        %10$s
        # If you have approximate equations, give them under `kinetics`: they need the fewest batches.

        # Where your tables keep all this. docs/data.md explains these keys.
        data:
        %8$s"""
        .formatted(
            yaml(name),
            Numbers.text(values.step()),
            Numbers.text(values.end()),
            states(values),
            actions(values),
            names.get(roles.product),
            names.get(roles.feeds.get(0)),
            data(),
            vessel.text(values),
            new BalanceDraft(roles, names, values).text(vessel.isDrafted(values)));
  }

  private String states(SuggestedValues values) {
    var text = new StringBuilder();
    for (int i = 0; i < roles.states.size(); i++) {
      TableField state = roles.states.get(i);
      text.append("  " + names.get(state) + ": {unit: " + unit(vessel.unit(state)));
      text.append(", start: " + Numbers.text(values.start(i), 3));
      text.append(values.isSigned(i) ? ", signed: true}" : "}");
      text.append(
          vessel.unit(state).equals(state.unit)
              ? unitRemark(state)
              : "  # CHECK: in the feed's unit; your tables' "
                  + printable(state.unit)
                  + " are converted\n");
    }
    return text.toString();
  }

  private String actions(SuggestedValues values) {
    var text = new StringBuilder();
    for (int j = 0; j < roles.feeds.size(); j++) {
      TableField feed = roles.feeds.get(j);
      text.append("  " + names.get(feed) + ":\n");
      text.append("    unit: " + unit(ColumnRoles.rateUnit(feed)));
      text.append(unitRemark(feed) + "    min: 0\n    max: " + Numbers.text(values.most(j)));
      text.append("  # CHECK: just above the most you have fed, not what the pump can do\n");
      text.append("    recipe:\n      times:  " + list(values.times(), 12));
      text.append("      values: " + list(values.recipe(j), 3));
    }
    return text.toString();
  }

  private String data() {
    var lines = new ArrayList<String>();
    hints.decimal().ifPresent(mark -> lines.add("decimal: " + lower(mark)));
    hints.dates().ifPresent(order -> lines.add("dates: " + lower(order)));
    roles.batch.ifPresent(batch -> lines.add("batch: {column: " + yaml(batch.title) + "}"));
    TableField time = roles.times.get(0);
    lines.add(
        ("time: {column: " + roles.times.stream().map(t -> yaml(t.title)).toList())
            + roles.date.map(date -> ", date: " + yaml(date.title) + "}").orElse("}")
            + (time.isNumeric() && time.unit.isEmpty()
                ? "  # CHECK: hours, unless you add a unit"
                : ""));
    lines.add("columns:");
    roles.states.forEach(state -> lines.add("  " + names.get(state) + ": " + yaml(state.title)));
    lines.add("  # CHECK `kind`: held until the next row, sampled from a rate, or cumulative.");
    for (TableField feed : roles.feeds) {
      String kind = ColumnRoles.isAmount(feed) ? "cumulative" : "held";
      lines.add(
          "  " + names.get(feed) + ": {column: " + yaml(feed.title) + ", kind: " + kind + "}");
    }
    if (!roles.unused().isEmpty()) {
      lines.add("  # Not used. To use one, add a state for it and name it here:");
      roles.unused().forEach(field -> lines.add("  #   " + printable(field.title)));
    }
    return lines.stream().map(line -> "  " + line + "\n").collect(joining());
  }

  private static String unit(String unit) {
    return yaml(unit.isEmpty() ? "-" : unit);
  }

  private static String unitRemark(TableField field) {
    return field.unit.isEmpty() ? "  # CHECK: the tables give no unit; write it here\n" : "\n";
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
  private static String yaml(String text) {
    return text.matches("(?i)(?!(null|true|false)$)[a-z][\\w/ .()-]*") ? text : Json.line(text);
  }

  private static String lower(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
