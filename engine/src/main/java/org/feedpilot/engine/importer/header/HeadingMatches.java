package org.feedpilot.engine.importer.header;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedpilot.engine.layout.Source;

/**
 * The headings that match some names.
 *
 * @param byBatch under the batch that the heading names, or under "" if it names none
 */
record HeadingMatches(Map<String, List<Heading>> byBatch) {
  static final HeadingMatches NONE = new HeadingMatches(Map.of());

  private static final String BATCH = "{batch}";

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
            .filter(name -> name.contains(BATCH))
            .flatMap(name -> TITLES.stream().map(title -> perBatch(name, headings, title)));
    return Stream.concat(whole, perBatch).filter(HeadingMatches::any).findFirst().orElse(NONE);
  }

  boolean any() {
    return !byBatch.isEmpty();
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
    String[] around = name.split(Pattern.quote(BATCH), 2);
    Pattern pattern =
        Pattern.compile("(?iu)" + Pattern.quote(around[0]) + "(\\S.*?)" + Pattern.quote(around[1]));
    var found = new TreeMap<String, List<Heading>>();
    for (Heading heading : all) {
      Matcher match = pattern.matcher(title.apply(heading));
      if (!heading.text().isEmpty() && match.matches()) {
        found.computeIfAbsent(match.group(1), unused -> new ArrayList<>()).add(heading);
      }
    }
    return new HeadingMatches(found);
  }
}
