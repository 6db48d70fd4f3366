package org.feedpilot.engine.importer;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toSet;
import static org.feedpilot.engine.document.Documents.quote;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedpilot.engine.importer.header.Column;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.layout.Layout;
import org.feedpilot.engine.layout.Naming.NameSource;

/** Decides which recordings make up which batch. */
final class BatchNames {
  /** Words that say which side of a batch a table holds, and not which batch. */
  private static final Pattern ROLE =
      Pattern.compile(
          "(?i)[ ._-]*+(?<!\\p{L})(on-?line|off-?line|logs?|assays?|samples|feeds?)(?!\\p{L})");

  private static final Pattern SPACE = Pattern.compile("[\\p{Z}\\p{Cc}]");
  private static final Pattern DIGITS = Pattern.compile("\\d{1,18}");

  private final Layout layout;
  private final int variables;
  private final Map<Path, Set<Optional<String>>> sheets;

  /** The files that have only some of the variables, by their names without a role. */
  private final Set<String> partNames;

  /** The number of each run, in the tables that hold several with no names. */
  private final Map<Recording, Integer> runs = new HashMap<>();

  private BatchNames(List<Recording> recordings, Layout layout, int variables) {
    this.layout = layout;
    this.variables = variables;
    partNames =
        recordings.stream()
            .filter(r -> required(r).count() < variables)
            .map(r -> withoutRole(r.table.stem()))
            .filter(name -> !name.isBlank())
            .collect(toSet());
    sheets =
        recordings.stream()
            .collect(groupingBy(r -> r.table.file(), mapping(r -> r.table.sheet(), toSet())));
  }

  /** The batches in order of their names, with run2 before run10. */
  static SortedMap<String, List<Recording>> group(
      List<Recording> recordings, Layout layout, int variables, RepairLog repairs) {
    var names = new BatchNames(recordings, layout, variables);
    recordings.stream()
        .filter(r -> r.batch.isEmpty())
        .collect(
            groupingBy(
                r -> List.of(r.table.file(), r.table.sheet()),
                LinkedHashMap::new,
                Collectors.toList()))
        .values()
        .forEach(table -> names.numberRuns(table, repairs));
    var byName = new LinkedHashMap<String, List<Recording>>();
    var joined = new HashMap<Recording, String>();
    Stream.concat(
            Stream.of(recordings),
            recordings.stream().collect(groupingBy(r -> folder(r.table))).values().stream())
        .filter(names::complementEachOther)
        .forEach(group -> group.forEach(r -> joined.putIfAbsent(r, names.commonName(group))));
    for (Recording recording : recordings) {
      add(byName, normalise(joined.getOrDefault(recording, names.name(recording))), recording);
    }
    var batches =
        new TreeMap<String, List<Recording>>(
            Comparator.comparing(BatchNames::padded).thenComparing(Comparator.naturalOrder()));
    byName.forEach(
        (name, group) -> {
          boolean apart = names.areDifferentBatches(group);
          group.forEach(r -> add(batches, apart ? names.parentName(r) + "/" + name : name, r));
        });
    return batches;
  }

  /** One spelling of accents and spaces, and no control characters. */
  static String normalise(String name) {
    return SPACE.matcher(Normalizer.normalize(name, Normalizer.Form.NFC)).replaceAll(" ").strip();
  }

  private static void add(Map<String, List<Recording>> groups, String name, Recording recording) {
    groups.computeIfAbsent(name, unused -> new ArrayList<>()).add(recording);
  }

  private static String padded(String name) {
    return DIGITS.matcher(name).replaceAll(d -> "0".repeat(18 - d.group().length()) + d.group());
  }

  /** In one table, a recording of the same variables over the same hours is another run. */
  private void numberRuns(List<Recording> table, RepairLog repairs) {
    var numbers = new HashMap<Recording, Integer>();
    var latest = new HashMap<Set<String>, Recording>();
    for (Recording recording : table) {
      Recording earlier = latest.put(Set.copyOf(recording.variables()), recording);
      boolean overlaps =
          earlier != null
              && earlier.first() < recording.last()
              && recording.first() < earlier.last();
      numbers.put(
          recording,
          numbers.getOrDefault(earlier, 1) + ((overlaps || recording.followsARun) ? 1 : 0));
    }
    if (numbers.containsValue(2)) {
      runs.putAll(numbers);
      repairs.add(
          "Where the "
              + (table.get(0).timeBase == TimeBase.ELAPSED ? "time" : "culture")
              + " starts again, a new batch was begun and numbered",
          table.get(0).table.place());
    }
  }

  private String name(Recording recording) {
    Table table = recording.table;
    if (!recording.batch.isEmpty()) {
      return switch (layout.naming().within().orElse("")) {
        case "file" -> table.stem() + "/" + recording.batch;
        case "folder" -> folder(table) + "/" + recording.batch;
        default -> recording.batch;
      };
    }
    List<String> path = path(recording);
    String name =
        layout.naming().from().map(from -> nameOf(table, from)).orElse(path.get(path.size() - 1));
    return layout.naming().pattern().map(p -> picked(p, name, table)).orElse(name)
        + (runs.containsKey(recording) ? " " + runs.get(recording) : "");
  }

  /**
   * The folder, the file and, if the workbook has several with data, the sheet. A table with only
   * some of the variables loses the words for its role, so run7-online joins run7-offline, and
   * online joins offline under the name of their folder.
   */
  private List<String> path(Recording recording) {
    Table table = recording.table;
    var path = new ArrayList<>(List.of(folder(table), table.stem()));
    if (sheets.getOrDefault(table.file(), Set.of()).size() > 1) {
      table.sheet().ifPresent(path::add);
    }
    int last = path.size() - 1;
    String rest = withoutRole(path.get(last));
    if (required(recording).count() < variables || partNames.contains(rest)) {
      path.remove(last);
      boolean namesVariable =
          recording.columns.stream()
              .anyMatch(c -> c.source().sheets().stream().anyMatch(sheet -> !sheet.contains("*")));
      if (!rest.isBlank() && !namesVariable) {
        path.add(rest);
      }
    }
    return path;
  }

  private static String withoutRole(String name) {
    return ROLE.matcher(name).replaceAll("").replaceFirst("^[ ._-]+", "");
  }

  private String parentName(Recording recording) {
    List<String> path = path(recording);
    return path.get(Math.max(0, path.size() - 2));
  }

  /** As a/data.csv and b/data.csv are: the same name, the same variables and another place. */
  private boolean areDifferentBatches(List<Recording> group) {
    return areUnnamed(group)
        && shareAVariable(group)
        && group.stream().map(this::parentName).distinct().count() > 1;
  }

  /** Tables with no variable in common are one batch, unless their names count different ones. */
  private boolean complementEachOther(List<Recording> group) {
    Stream<String> numbers = group.stream().map(r -> r.table.stem().replaceAll("\\D", ""));
    return areUnnamed(group)
        && layout.naming().pattern().isEmpty()
        && !shareAVariable(group)
        && numbers.filter(number -> !number.isEmpty()).distinct().count() <= 1;
  }

  private String commonName(List<Recording> group) {
    Recording longest = Collections.max(group, Comparator.comparingInt(r -> r.times().length));
    if (group.stream().map(this::name).distinct().count() == 1) {
      return name(longest);
    }
    return longest.table.sheet().isPresent() ? longest.table.stem() : folder(longest.table);
  }

  private boolean areUnnamed(List<Recording> group) {
    return layout.naming().from().isEmpty() && group.stream().allMatch(r -> r.batch.isEmpty());
  }

  private static boolean shareAVariable(List<Recording> group) {
    List<String> held = group.stream().flatMap(BatchNames::required).toList();
    return Set.copyOf(held).size() < held.size();
  }

  private static Stream<String> required(Recording recording) {
    return recording.columns.stream()
        .filter(c -> !c.source().role().isOptional())
        .map(Column::variable);
  }

  private static String nameOf(Table table, NameSource from) {
    return switch (from) {
      case SHEET -> table.sheet().orElse(table.stem());
      case FILE -> table.stem();
      case FOLDER -> folder(table);
    };
  }

  static String folder(Table table) {
    Path folder = table.file().toAbsolutePath().normalize().getParent();
    return Objects.toString(folder == null ? null : folder.getFileName(), "batch");
  }

  private static String picked(Pattern pattern, String name, Table table) {
    Matcher match = pattern.matcher(name);
    String picked = match.find() ? match.group(Math.min(1, match.groupCount())) : null;
    if (picked == null || picked.isBlank()) {
      throw table.error(
          "data.batch.pattern finds no batch in " + quote(name) + ". Mend it, or the name.");
    }
    return picked;
  }
}
