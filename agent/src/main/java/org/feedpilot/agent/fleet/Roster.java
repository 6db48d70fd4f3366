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
import java.util.UUID;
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

  private final String process = UUID.randomUUID().toString();
  private final String release = release();
  private final Map<String, String> files = new TreeMap<>();
  private final Map<String, Heard> heard = new TreeMap<>();

  /** Until when the others take this member for an active one. */
  private Deadline activeUntil = Deadline.now();

  private String name = "";
  private Optional<String> console = Optional.empty();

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

  /** Names this member, before it connects. */
  void introduce(String member, Optional<String> address) {
    name = member;
    console = address;
  }

  /** This member, as its claims name it. */
  String id() {
    return name + "/" + process;
  }

  FleetStatus.Member self(MemberRole role) {
    return new FleetStatus.Member(name, console, role);
  }

  FleetRecord.Announcement announcement(MemberRole role) {
    return new FleetRecord.Announcement(id(), console.orElse(""), role, release, files);
  }

  /** Takes another member's announcement. */
  void take(FleetRecord.Announcement announcement, Duration age) {
    if (announcement.role() == MemberRole.LEFT) {
      heard.remove(announcement.member());
    } else if (age.compareTo(HISTORY) < 0) {
      heard.put(announcement.member(), new Heard(announcement, Deadline.in(LIFETIME)));
    }
  }

  /**
   * Takes this member's own, and says whether it has just become active after one that differs. Two
   * that start together each find no other active, but both read their announcements in one order.
   */
  boolean takeOwn(MemberRole role) {
    boolean active = role == MemberRole.ACTIVE;
    boolean late = active && activeUntil.passed() && !agreesWithActive();
    activeUntil = active ? Deadline.in(LIFETIME) : Deadline.now();
    return late;
  }

  /** A member that would interrupt running batches joins only if no other is active. */
  boolean mayJoin(boolean ready) {
    return active().findAny().isEmpty() || (ready && agreesWithActive());
  }

  private boolean agreesWithActive() {
    return active().allMatch(other -> difference(other).isEmpty());
  }

  private Stream<FleetRecord.Announcement> active() {
    return others().stream().filter(other -> other.role() == MemberRole.ACTIVE);
  }

  /** After an outage of the cluster, those that were there before get time to return. */
  void renew() {
    activeUntil = Deadline.now();
    heard.replaceAll((member, it) -> new Heard(it.announcement(), Deadline.in(LIFETIME)));
  }

  List<FleetRecord.Announcement> others() {
    return heard.values().stream()
        .filter(it -> !it.expiry().passed())
        .map(Heard::announcement)
        .toList();
  }

  /** By id, and so in the order of their names. This member is among them. */
  Map<String, FleetStatus.Member> members(MemberRole role) {
    // One that an outage has silenced is kept until the outage is noticed.
    heard.values().removeIf(it -> System.nanoTime() - it.expiry().nanos() > LIFETIME.toNanos());
    Map<String, FleetStatus.Member> members = new TreeMap<>(Map.of(id(), self(role)));
    for (FleetRecord.Announcement other : others()) {
      Optional<String> url =
          Optional.of(other.console()).filter(text -> text.matches("https?://\\p{Graph}+"));
      members.put(
          other.member(),
          new FleetStatus.Member(
              Documents.printable(Claim.nameOf(other.member())), url, other.role()));
    }
    return members;
  }

  /** How a member differs from this one, as a sentence, if it does. */
  Optional<String> difference(FleetRecord.Announcement other) {
    String who = "Member " + Documents.printable(Claim.nameOf(other.member()));
    if (!other.release().equals(release)) {
      return Optional.of(
          who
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
        .map(what -> who + " has other " + what + " than this one.");
  }
}
