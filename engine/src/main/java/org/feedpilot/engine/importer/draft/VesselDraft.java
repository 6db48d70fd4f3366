package org.feedpilot.engine.importer.draft;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.draft.TableSurvey.TableField;
import org.feedpilot.engine.layout.Unit;

/**
 * Drafts the {@code vessel}, if one column is clearly its volume and the feeds are volumes an hour.
 *
 * @param names what the draft calls each column
 */
record VesselDraft(ColumnRoles roles, Map<TableField, String> names) {
  /** The capacity is this many times the most that a batch held. */
  private static final double HEADROOM = 1.1;

  /** A state's unit. The volume takes the feeds' own, for a setpoint should stay in the pump's. */
  String unit(TableField state) {
    return roles.volume().filter(state::equals).flatMap(it -> feedsUnit()).orElse(state.unit);
  }

  /** Whether {@link #text} is a vessel, and not only a comment. */
  boolean isDrafted(SuggestedValues values) {
    return feedsUnit().isPresent()
        && roles
            .volume()
            .map(roles.states::indexOf)
            .filter(i -> values.start(i) > 0 && !values.isSigned(i))
            .isPresent();
  }

  String text(SuggestedValues values) {
    String feeds = roles.feeds.stream().map(names::get).collect(joining(", "));
    String volume = roles.volume().map(names::get).orElse("volume");
    if (!isDrafted(values)) {
      return """
          # To guard against overfilling, and for a balance, name the volume. Feeds must be in its unit per hour.
          # vessel: {volume: %s, capacity: CAPACITY, feeds: [%s]}
          """
          .formatted(volume, feeds);
    }
    double most = values.highest(roles.states.indexOf(roles.volume().orElseThrow()));
    return """
        # What the feeds fill. CHECK: the capacity is just above the most you have had in it, not what it holds.
        vessel: {volume: %s, capacity: %s, feeds: [%s]}
        """
        .formatted(volume, Numbers.text(HEADROOM * most, 2), feeds);
  }

  /** The volume of which every feed's unit is one an hour, the volume column's own if it can be. */
  private Optional<String> feedsUnit() {
    List<String> units = List.of(roles.volume().map(it -> it.unit).orElse("L"), "L", "mL", "uL");
    return units.stream()
        .filter(unit -> roles.feeds.stream().allMatch(feed -> isPerHour(feed, Unit.of(unit))))
        .findFirst();
  }

  private static boolean isPerHour(TableField feed, Unit volume) {
    return Unit.of(ColumnRoles.rateUnit(feed))
        .to(volume.perHour())
        .filter(conversion -> Math.abs(conversion.apply(1) - 1) < 1e-9)
        .isPresent();
  }
}
