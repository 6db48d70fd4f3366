package org.feedpilot.engine.importer.draft;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.table.DateOrder;
import org.feedpilot.engine.importer.table.Decimal;

/**
 * What the user has said of their tables. Columns go by their titles, and the rest is guessed.
 *
 * @param complete STATE or FEED, if no more columns are to be guessed for it
 * @param contents by feed and then state, in the state's unit
 * @param prices the product's for each unit of its amount, and a feed's for each unit fed
 * @param sheets the only sheets, or files, to read
 * @param starts hour 0 by batch; under "", that of the batch that begins nearest to it
 */
public record DraftHints(
    Map<String, ColumnPart> parts,
    Set<ColumnPart> complete,
    Map<String, String> units,
    Optional<String> product,
    Optional<String> cells,
    Map<String, Map<String, Double>> contents,
    Map<String, Double> prices,
    List<String> sheets,
    Map<String, String> starts,
    Optional<Decimal> decimal,
    Optional<DateOrder> dates) {
  public static final DraftHints NONE =
      new DraftHints(
          Map.of(),
          Set.of(),
          Map.of(),
          Optional.empty(),
          Optional.empty(),
          Map.of(),
          Map.of(),
          List.of(),
          Map.of(),
          Optional.empty(),
          Optional.empty());

  public DraftHints withPart(String column, ColumnPart part) {
    return new DraftHints(
        plus(parts, column, part),
        complete,
        units,
        product,
        cells,
        contents,
        prices,
        sheets,
        starts,
        decimal,
        dates);
  }

  /** Guesses no state, or no feed, beside those that are named. */
  public DraftHints withNoOther(ColumnPart part) {
    return new DraftHints(
        parts,
        Set.copyOf(plus(complete, part)),
        units,
        product,
        cells,
        contents,
        prices,
        sheets,
        starts,
        decimal,
        dates);
  }

  public DraftHints withUnit(String column, String unit) {
    return new DraftHints(
        parts,
        complete,
        plus(units, column, unit),
        product,
        cells,
        contents,
        prices,
        sheets,
        starts,
        decimal,
        dates);
  }

  public DraftHints withProduct(String column) {
    return new DraftHints(
        parts,
        complete,
        units,
        Optional.of(column),
        cells,
        contents,
        prices,
        sheets,
        starts,
        decimal,
        dates);
  }

  public DraftHints withCells(String column) {
    return new DraftHints(
        parts,
        complete,
        units,
        product,
        Optional.of(column),
        contents,
        prices,
        sheets,
        starts,
        decimal,
        dates);
  }

  public DraftHints withContent(String feed, String state, double content) {
    return new DraftHints(
        parts,
        complete,
        units,
        product,
        cells,
        plus(contents, feed, plus(contents.getOrDefault(feed, Map.of()), state, content)),
        prices,
        sheets,
        starts,
        decimal,
        dates);
  }

  public DraftHints withPrice(String column, double price) {
    return new DraftHints(
        parts,
        complete,
        units,
        product,
        cells,
        contents,
        plus(prices, column, price),
        sheets,
        starts,
        decimal,
        dates);
  }

  public DraftHints withSheet(String name) {
    return new DraftHints(
        parts,
        complete,
        units,
        product,
        cells,
        contents,
        prices,
        plus(sheets, name),
        starts,
        decimal,
        dates);
  }

  public DraftHints withStart(String batch, String date) {
    return new DraftHints(
        parts,
        complete,
        units,
        product,
        cells,
        contents,
        prices,
        sheets,
        plus(starts, batch, date),
        decimal,
        dates);
  }

  public DraftHints withDecimal(Decimal mark) {
    return new DraftHints(
        parts,
        complete,
        units,
        product,
        cells,
        contents,
        prices,
        sheets,
        starts,
        Optional.of(mark),
        dates);
  }

  public DraftHints withDates(DateOrder order) {
    return new DraftHints(
        parts,
        complete,
        units,
        product,
        cells,
        contents,
        prices,
        sheets,
        starts,
        decimal,
        Optional.of(order));
  }

  /** Whether the heading was given this part. */
  boolean gives(Heading heading, ColumnPart part) {
    return parts.entrySet().stream()
        .anyMatch(it -> it.getValue() == part && names(it.getKey(), heading));
  }

  /** Whether it was given any. */
  boolean mentions(Heading heading) {
    return parts.keySet().stream().anyMatch(column -> names(column, heading));
  }

  /** Letter case counts only in a symbol, as t and T differ. */
  static boolean names(String column, Heading heading) {
    return Stream.of(heading.text(), heading.name())
        .anyMatch(it -> it.length() == 1 ? it.equals(column) : it.equalsIgnoreCase(column));
  }

  private static <V> Map<String, V> plus(Map<String, V> map, String key, V value) {
    var all = new LinkedHashMap<>(map);
    all.put(key, value);
    return Collections.unmodifiableMap(all);
  }

  private static <V> List<V> plus(Collection<V> values, V value) {
    return Stream.concat(values.stream(), Stream.of(value)).toList();
  }
}
