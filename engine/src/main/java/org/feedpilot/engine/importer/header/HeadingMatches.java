package org.feedpilot.engine.importer.header;

import static org.feedpilot.engine.document.Documents.quote;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.Strings;
import org.feedpilot.engine.importer.table.Table;
import org.feedpilot.engine.layout.Source;

/**
 * The headings that match some names.
 *
 * @param byBatch under the batch that the heading names, or under "" if it names none
 */
record HeadingMatches(Map<String, List<Heading>> byBatch) {
  static final HeadingMatches NONE = new HeadingMatches(Map.of());

  private static final String BATCH = "{batch}";
  private static final String NUMBER = "{n}";

  /** From the strictest to the most lenient, so that "t" prefers "t" to "T". */
  private static final List<BiPredicate<String, Heading>> WAYS =
      List.of(
          (name, heading) -> name.equals(heading.text()),
          (name, heading) -> name.equals(heading.name()),
          (name, heading) -> alike(name, heading.text()),
          (name, heading) -> alike(name, heading.name()),
          (name, heading) -> alike(name, heading.group() + heading.name()),
          (name, heading) -> alike(name, heading.text() + "(" + heading.unit() + ")"));

  private static final List<Function<Heading, String>> TITLES =
      List.of(Heading::name, Heading::text, heading -> heading.group() + " " + heading.name());

  static HeadingMatches of(List<String> names, List<Heading> headings) {
    Stream<HeadingMatches> whole =
        WAYS.stream().flatMap(way -> names.stream().map(name -> whole(name, headings, way)));
    Stream<HeadingMatches> perBatch =
        names.stream()
            .filter(name -> name.contains(BATCH) || name.contains(NUMBER))
            .flatMap(name -> TITLES.stream().map(title -> perBatch(name, headings, title)));
    return Stream.concat(whole, perBatch).filter(HeadingMatches::any).findFirst().orElse(NONE);
  }

  boolean any() {
    return !byBatch.isEmpty();
  }

  /** The one heading that names no batch, if there is any. */
  Optional<Heading> only(Table table) {
    return Optional.ofNullable(byBatch.get("")).map(hits -> single(table, hits));
  }

  static Heading single(Table table, List<Heading> hits) {
    if (hits.size() > 1) {
      throw table.error(
          ("columns " + (hits.get(0).index() + 1) + " and " + (hits.get(1).index() + 1))
              + (" are both called " + quote(hits.get(0).name()) + ". Rename one or, if each is a")
              + (" batch, write the column as " + quote("{batch} " + hits.get(0).name()))
              + " in the process file.");
    }
    return hits.get(0);
  }

  boolean contains(Heading heading) {
    return byBatch.values().stream().anyMatch(headings -> headings.contains(heading));
  }

  private static boolean alike(String a, String b) {
    return Source.key(a).equals(Source.key(b));
  }

  private static HeadingMatches whole(
      String name, List<Heading> all, BiPredicate<String, Heading> way) {
    List<Heading> found = all.stream().filter(heading -> way.test(name, heading)).toList();
    return found.isEmpty() ? NONE : new HeadingMatches(Map.of("", found));
  }

  private static HeadingMatches perBatch(
      String name, List<Heading> all, Function<Heading, String> title) {
    // A placeholder that comes again stands for the same text.
    String literal = Pattern.quote(name).replace(NUMBER, "\\E\\d+\\Q");
    Pattern pattern =
        Pattern.compile(
            "(?iu)"
                + Strings.CS
                    .replaceOnce(literal, BATCH, "\\E(\\S.*?)\\Q")
                    .replace(BATCH, "\\E\\1\\Q"));
    var found = new TreeMap<String, List<Heading>>();
    for (Heading heading : all) {
      Matcher match = pattern.matcher(title.apply(heading));
      if (!heading.text().isEmpty() && match.matches()) {
        found
            .computeIfAbsent(
                match.groupCount() == 0 ? "" : match.group(1), unused -> new ArrayList<>())
            .add(heading);
      }
    }
    return new HeadingMatches(found);
  }
}
