package org.feedpilot.engine.importer.draft;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.layout.Unit;

/**
 * Drafts the {@code vessel}, if one column is clearly its volume and the feeds are volumes. A dose
 * needs one, so it gets a volume that is not measured if there is no such column.
 */
record VesselDraft(ColumnRoles roles) {
  /** The capacity is this many times the most that a batch held. */
  private static final double HEADROOM = 1.1;

  /** With no column for it, the starting volume is put at this many times what a batch is dosed. */
  private static final double VOLUME_FOR_DOSES = 5;

  /** With no batch read yet, it holds anything. */
  private static final double ANY_VOLUME = 1e9;

  boolean isDrafted() {
    return roles.hasDose()
        || (roles.volume.isPresent() && roles.feeds.stream().allMatch(this::isLiquid));
  }

  /** Whether the volume is a state with no column. */
  boolean isUnmeasured() {
    return isDrafted() && roles.volume.isEmpty();
  }

  /** The volume takes the feeds' unit, for a setpoint should stay in the pump's. */
  String volumeUnit() {
    String own = roles.volume.map(roles::unit).orElse("");
    List<String> units = roles.feeds.stream().map(this::amountUnit).toList();
    return units.stream()
        .filter(it -> Unit.converts(it, "L"))
        .findFirst()
        .map(it -> Unit.convert(1, it, own).filter(factor -> factor == 1).isPresent() ? own : it)
        .orElse(own.isEmpty() ? units.get(0) : own);
  }

  /** A state's or an action's unit, or "". */
  String unit(TableField field) {
    if (!roles.feeds.contains(field)) {
      return isDrafted() && roles.volume.equals(Optional.of(field))
          ? volumeUnit()
          : roles.unit(field);
    }
    ColumnPart part = roles.kind(field).part();
    String own = roles.unit(field);
    if (isDrafted() && isLiquid(field)) {
      String converted = part.isDose() ? volumeUnit() : volumeUnit() + "/h";
      return Unit.convert(1, own, converted).filter(factor -> factor == 1).isPresent()
          ? own
          : converted;
    }
    return part == ColumnPart.TOTAL && !own.isEmpty() && !FeedGuess.isFlow(own) ? own + "/h" : own;
  }

  /** The start of a volume that is not measured. */
  double guessedStart(SuggestedValues values) {
    double dosed = IntStream.range(0, roles.feeds.size()).mapToDouble(values::total).sum();
    return dosed > 0 ? Numbers.round(VOLUME_FOR_DOSES * dosed, 1) : 1;
  }

  String text(SuggestedValues values, String volume, Function<TableField, String> names) {
    String feeds =
        roles.feeds.stream()
            .filter(it -> !isDrafted() || isLiquid(it) || roles.kind(it).part().isDose())
            .map(names)
            .collect(joining(", "));
    if (!isDrafted()) {
      return """
          # To guard against overfilling, and for a balance, name the volume. Feeds must be in its unit per hour.
          # vessel: {volume: %s, capacity: CAPACITY, feeds: [%s]}
          """
          .formatted(volume, feeds);
    }
    double most =
        roles
            .volume
            .map(it -> values.highest(roles.states.indexOf(it)))
            .orElse(2 * guessedStart(values));
    return """
        # What the feeds fill. CHECK: the capacity is just above the most you have had in it, not what it holds.
        vessel: {volume: %s, capacity: %s, feeds: [%s]%s}
        """
        .formatted(
            volume,
            Numbers.text(values.batches().isEmpty() ? ANY_VOLUME : HEADROOM * most, 2),
            feeds,
            values.sample() > 0 ? ", sample: " + Numbers.text(values.sample(), 3) : "");
  }

  private boolean isLiquid(TableField feed) {
    return Unit.converts(amountUnit(feed), "L");
  }

  /** The unit of what a feed adds up to, as mL is for mL/min. */
  private String amountUnit(TableField feed) {
    String unit = roles.unit(feed);
    if (!Unit.converts(unit, "L/h")) {
      return unit;
    }
    String first = unit.split("[/ *·.]", 2)[0];
    return Unit.converts(first, "L") ? first : "L";
  }
}
