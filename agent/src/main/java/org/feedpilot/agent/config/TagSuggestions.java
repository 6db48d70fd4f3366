package org.feedpilot.agent.config;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.feedpilot.agent.config.ConnectionConfig.Actuator;
import org.feedpilot.agent.config.ConnectionConfig.ReactorConnection;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.process.Measurement;
import org.feedpilot.engine.process.State;

/** Guesses one reactor's tags: each use takes a tag, the best match first. */
final class TagSuggestions {
  private record Use(String section, String key, ToDoubleFunction<ServerTag> score) {}

  private record Match(Use use, ServerTag tag, double score) {}

  private final ReactorConnection reactor;
  private final Map<String, Match> chosen = new HashMap<>();
  private final List<Match> matches = new ArrayList<>();

  /** Takes the tags that it suggests out of {@code free}. */
  TagSuggestions(ReactorConnection reactor, List<ServerTag> free) {
    this.reactor = reactor;
    List<Use> uses = uses();
    for (ServerTag tag : free) {
      double place = place(tag);
      for (Use use : place > 0 ? uses : List.<Use>of()) {
        double score = use.score().applyAsDouble(tag);
        if (score > 0) {
          matches.add(new Match(use, tag, place * score));
        }
      }
    }
    matches.sort(Comparator.comparingDouble(Match::score).reversed());
    for (Match match : matches) {
      String key = match.use().section() + "." + match.use().key();
      if (!chosen.containsKey(key) && free.remove(match.tag())) {
        chosen.put(key, match);
      }
    }
  }

  private List<Use> uses() {
    var uses =
        new ArrayList<>(
            List.of(
                new Use("batch", "id", TagScores::batchId),
                new Use("batch", "state", TagScores::batchState),
                new Use("batch", "time", TagScores::batchTime),
                new Use("batch", "started", TagScores::batchStart),
                new Use("heartbeat", "plant", TagScores::plantHeartbeat),
                new Use("heartbeat", "agent", TagScores::agentHeartbeat),
                new Use("", "apply", TagScores::applyBit),
                new Use("", "sampled_at", TagScores::sampledAt),
                new Use("", "decided_at", TagScores::decidedAt)));
    for (State state : reactor.process().states()) {
      uses.add(new Use("readings", state.name(), tag -> TagScores.reading(tag, state)));
    }
    for (Measurement it : reactor.process().measurements()) {
      uses.add(new Use("readings", it.name(), tag -> TagScores.measurement(tag, it)));
    }
    for (Actuator action : reactor.actuators()) {
      boolean feed = reactor.process().fills(reactor.process().actionIndex(action.name()));
      uses.add(new Use("setpoints", action.name(), tag -> TagScores.setpoint(tag, action, feed)));
      uses.add(new Use("amount", action.name(), tag -> TagScores.amount(tag, action)));
      uses.add(new Use("read_backs", action.name(), tag -> TagScores.readBack(tag, action, feed)));
      uses.add(
          new Use(
              "apply",
              action.name(),
              tag -> TagScores.applyBit(tag) > 0 ? 2 * TagScores.name(tag, action.name()) : 0));
    }
    return uses;
  }

  /**
   * A factor for where the tag is: under the reactor's name, under its number, or under a sibling's
   * name.
   */
  private double place(ServerTag tag) {
    List<String> name = ServerTag.words(reactor.reactor());
    if (Collections.indexOfSubList(tag.place(), name) >= 0) {
      return 4;
    }
    String last = name.get(name.size() - 1);
    if (name.size() < 2 || !last.matches("\\d+")) {
      return 1;
    }
    List<String> place = tag.place();
    List<String> numbers =
        IntStream.range(1, place.size())
            .filter(i -> place.get(i).matches("\\d+"))
            .mapToObj(i -> place.get(i - 1) + " " + place.get(i))
            .toList();
    if (numbers.stream().anyMatch(pair -> pair.startsWith(name.get(name.size() - 2) + " "))) {
      return 0;
    }
    return !numbers.isEmpty() && numbers.get(0).endsWith(" " + last) ? 1.2 : 1;
  }

  List<String> lines() {
    var lines = new ArrayList<String>();
    batch(lines);
    lines.add("readings:");
    for (State state : reactor.process().states()) {
      boolean isVolume =
          reactor
              .process()
              .vessel()
              .filter(it -> it.volume() == reactor.process().stateIndex(state.name()))
              .isPresent();
      add(
          lines,
          "readings",
          state.name(),
          tag -> {
            List<String> options = unit(tag, state.unit());
            tag("", "sampled_at")
                .filter(time -> !isVolume)
                .ifPresent(time -> options.add("sampled_at: " + time.yaml(List.of())));
            return options;
          });
    }
    reactor
        .process()
        .measurements()
        .forEach(it -> add(lines, "readings", it.name(), tag -> unit(tag, it.unit())));
    lines.add("setpoints:");
    for (Actuator action : reactor.actuators()) {
      add(
          lines,
          "setpoints",
          action.name(),
          tag -> {
            List<String> options = unit(tag, action.unit());
            tag("amount", action.name())
                .ifPresent(
                    amount ->
                        options.add(
                            "amount: "
                                + amount.yaml(unit(amount, action.doseUnit().orElseThrow()))));
            tag("apply", action.name())
                .or(() -> tag("", "apply"))
                .ifPresent(bit -> options.add("apply: " + bit.yaml(List.of())));
            return options;
          });
    }
    if (reactor.actuators().size() < reactor.process().actions().size()) {
      lines.add(
          "  # Doses are given by hand. To pump them, set the reactor's dose_rates and list again.");
    }
    lines.add("read_backs:");
    reactor
        .actuators()
        .forEach(action -> add(lines, "read_backs", action.name(), tag -> readBack(tag, action)));
    lines.add("heartbeat:");
    add(lines, "heartbeat", "plant", tag -> List.of());
    add(lines, "heartbeat", "agent", tag -> List.of());
    tag("", "decided_at").ifPresent(tag -> lines.add("decided_at: " + tag.yaml(List.of())));
    return lines;
  }

  private void batch(List<String> lines) {
    lines.add("batch:");
    add(lines, "batch", "id", tag -> List.of());
    add(lines, "batch", "state", tag -> List.of());
    tag("batch", "state")
        .filter(
            tag ->
                !LinkValues.batchStates(Optional.empty())
                    .containsKey(tag.value().toLowerCase(Locale.ROOT)))
        .ifPresent(
            tag ->
                lines.add("  # states: {idle: …, running: …}  # CHECK: say what its values mean"));
    boolean dated = tag("batch", "time").isEmpty() && tag("batch", "started").isPresent();
    add(lines, "batch", dated ? "started" : "time", tag -> dated ? List.of() : unit(tag, "h"));
  }

  private static List<String> readBack(ServerTag tag, Actuator action) {
    if (!TagScores.isTotal(tag, action)) {
      return unit(tag, action.unit());
    }
    List<String> options = unit(tag, TagEntry.amountUnit(action.unit()));
    options.add("kind: cumulative");
    if (TagScores.falls(tag)) {
      options.add("scale: -1");
    }
    return options;
  }

  /** The keys that convert the unit that a tag states. */
  private static List<String> unit(ServerTag tag, String wanted) {
    var options = new ArrayList<String>();
    String stated = tag.entry().unit();
    if (!stated.isEmpty() && !OpcUaSection.sameUnit(stated, wanted)) {
      options.add("unit: " + ServerTag.scalar(stated));
      if (TagEntry.byVolume(Unit.of(stated), 1).to(Unit.of(wanted)).isPresent()
          && !tag.isIn(wanted)) {
        options.add("density: 1");
      }
    }
    return options;
  }

  private Optional<ServerTag> tag(String section, String key) {
    return Optional.ofNullable(chosen.get(section + "." + key)).map(Match::tag);
  }

  private void add(
      List<String> lines, String section, String key, Function<ServerTag, List<String>> options) {
    Match match = chosen.get(section + "." + key);
    if (match == null) {
      lines.add("  # " + key + ": no tag looks like it");
      return;
    }
    ServerTag tag = match.tag();
    List<String> keys = options.apply(tag);
    var doubts = new ArrayList<String>();
    if (tag.index().isPresent()) {
      doubts.add("the index");
    }
    if (keys.stream().anyMatch(option -> option.startsWith("sampled_at"))) {
      doubts.add("sampled_at, which a probe must not have");
    }
    if (keys.contains("density: 1")) {
      doubts.add("the density, in g/mL");
    }
    if (tag.entry().unit().isEmpty()
        && (section.startsWith("read") || section.equals("setpoints") || key.equals("time"))) {
      doubts.add("its unit");
    }
    matches.stream()
        .filter(
            other ->
                other.use().equals(match.use())
                    && other.score() >= match.score()
                    && chosen.values().stream().noneMatch(it -> it.tag().equals(other.tag())))
        .findFirst()
        .ifPresent(other -> doubts.add("or " + other.tag().yaml(List.of())));
    String seen =
        tag.value().isEmpty()
            ? "empty now"
            : "reads " + (tag.value() + " " + tag.entry().unit()).strip();
    String remark = seen + (doubts.isEmpty() ? "" : ". CHECK " + String.join("; ", doubts));
    lines.add(
        "  "
            + key
            + ": "
            + tag.yaml(keys)
            + "  # "
            + remark.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " "));
  }
}
