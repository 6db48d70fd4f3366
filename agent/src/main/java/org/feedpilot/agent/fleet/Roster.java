package org.feedpilot.agent.fleet;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.engine.document.Documents;

/** The members that have announced themselves lately, and how they differ. One thread uses it. */
final class Roster {
  static final Duration INTERVAL = Duration.ofSeconds(2);
  private static final Duration LIFETIME = INTERVAL.multipliedBy(4);

  /** One that is so old by the wall clock is only being caught up with. */
  private static final Duration HISTORY = Duration.ofMinutes(5);

  private record Heard(FleetRecord.Announcement announcement, Deadline expiry) {}

  private final String release = release();
  private final Map<String, String> files = new TreeMap<>();
  private final Map<String, Heard> heard = new TreeMap<>();

  Roster(List<ReactorConfig> shared) {
    files.put("reactors", hash(shared, reactor -> ""));
    files.put("process files", hash(shared, reactor -> reactor.process().hash()));
    files.put(
        "policy files",
        hash(shared, reactor -> reactor.policy().map(NamedPolicy::hash).orElse("")));
  }

  private static String hash(List<ReactorConfig> reactors, Function<ReactorConfig, String> part) {
    return Documents.sha256(
        reactors.stream().map(it -> it.name() + " " + part.apply(it)).sorted().toList().toString());
  }

  /** The version that Maven has put in the jar, and that of the controller's rules. */
  private static String release() {
    var built = new Properties();
    try (InputStream in =
        Roster.class.getResourceAsStream(
            "/META-INF/maven/org.feedpilot/feedpilot-agent/pom.properties")) {
      if (in != null) {
        built.load(in);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return built.getProperty("version", "development") + " (rules " + Controller.RULES + ")";
  }

  FleetRecord.Announcement announcement(String member, String console, MemberRole role) {
    return new FleetRecord.Announcement(member, console, role, release, files);
  }

  void take(FleetRecord.Announcement announcement, Duration age) {
    if (announcement.role() == MemberRole.LEFT) {
      heard.remove(announcement.member());
    } else if (age.compareTo(HISTORY) < 0) {
      heard.put(announcement.member(), new Heard(announcement, Deadline.in(LIFETIME)));
    }
  }

  /** In the order of their names, this member too. */
  List<FleetRecord.Announcement> members() {
    heard.values().removeIf(it -> it.expiry().passed());
    return heard.values().stream().map(Heard::announcement).toList();
  }

  /** How a member differs from this one, as a sentence, if it does. */
  Optional<String> difference(FleetRecord.Announcement other) {
    String name = "Member " + Documents.printable(Claim.nameOf(other.member()));
    if (!other.release().equals(release)) {
      return Optional.of(
          name
              + " runs release "
              + Documents.printable(other.release())
              + ", and this one "
              + release
              + ".");
    }
    // Other reactors imply the rest.
    return Stream.of("reactors", "process files", "policy files")
        .filter(what -> !Objects.equals(files.get(what), other.files().get(what)))
        .findFirst()
        .map(what -> name + " has other " + what + " than this one.");
  }
}
