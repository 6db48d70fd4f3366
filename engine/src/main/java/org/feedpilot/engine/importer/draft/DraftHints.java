package org.feedpilot.engine.importer.draft;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.feedpilot.engine.importer.header.Heading;
import org.feedpilot.engine.importer.table.DateOrder;
import org.feedpilot.engine.importer.table.Decimal;

/**
 * What the user has said of their tables. Columns go by their titles, and the rest is guessed. It
 * is a value: each method gives a changed copy.
 */
public final class DraftHints {
  public static final DraftHints NONE = new DraftHints();

  private final Map<String, ColumnPart> parts = new LinkedHashMap<>();
  private final Set<ColumnPart> complete = new HashSet<>();
  private final Map<String, String> units = new LinkedHashMap<>();
  private final Map<String, Map<String, Double>> contents = new LinkedHashMap<>();
  private final Map<String, Double> prices = new LinkedHashMap<>();
  private final List<String> sheets = new ArrayList<>();
  private final Map<String, String> starts = new LinkedHashMap<>();
  private Optional<String> product = Optional.empty();
  private Optional<String> cells = Optional.empty();
  private Optional<Decimal> decimal = Optional.empty();
  private Optional<DateOrder> dates = Optional.empty();

  private DraftHints() {}

  public DraftHints withPart(String column, ColumnPart part) {
    return with(it -> it.parts.put(column, part));
  }

  /** Guesses no state, or no feed, beside those that are named. */
  public DraftHints withNoOther(ColumnPart part) {
    return with(it -> it.complete.add(part));
  }

  public DraftHints withUnit(String column, String unit) {
    return with(it -> it.units.put(column, unit));
  }

  public DraftHints withProduct(String column) {
    return with(it -> it.product = Optional.of(column));
  }

  public DraftHints withCells(String column) {
    return with(it -> it.cells = Optional.of(column));
  }

  /** The content is in the state's unit. */
  public DraftHints withContent(String feed, String state, double content) {
    return with(
        it ->
            it.contents.computeIfAbsent(feed, unused -> new LinkedHashMap<>()).put(state, content));
  }

  /** The product's price is for each unit of its amount, and a feed's for each unit fed. */
  public DraftHints withPrice(String column, double price) {
    return with(it -> it.prices.put(column, price));
  }

  /** Reads only the sheets, sections or files that are named. */
  public DraftHints withSheet(String name) {
    return with(it -> it.sheets.add(name));
  }

  /** Hour 0 of a batch or, for "", of the one that begins nearest to it. */
  public DraftHints withStart(String batch, String date) {
    return with(it -> it.starts.put(batch, date));
  }

  public DraftHints withDecimal(Decimal mark) {
    return with(it -> it.decimal = Optional.of(mark));
  }

  public DraftHints withDates(DateOrder order) {
    return with(it -> it.dates = Optional.of(order));
  }

  public Map<String, ColumnPart> parts() {
    return Collections.unmodifiableMap(parts);
  }

  Set<ColumnPart> complete() {
    return complete;
  }

  Map<String, String> units() {
    return units;
  }

  Map<String, Map<String, Double>> contents() {
    return contents;
  }

  Map<String, Double> prices() {
    return prices;
  }

  List<String> sheets() {
    return sheets;
  }

  Map<String, String> starts() {
    return starts;
  }

  Optional<String> product() {
    return product;
  }

  Optional<String> cells() {
    return cells;
  }

  Optional<Decimal> decimal() {
    return decimal;
  }

  Optional<DateOrder> dates() {
    return dates;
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

  private DraftHints with(Consumer<DraftHints> change) {
    var copy = new DraftHints();
    copy.parts.putAll(parts);
    copy.complete.addAll(complete);
    copy.units.putAll(units);
    contents.forEach((feed, held) -> copy.contents.put(feed, new LinkedHashMap<>(held)));
    copy.prices.putAll(prices);
    copy.sheets.addAll(sheets);
    copy.starts.putAll(starts);
    copy.product = product;
    copy.cells = cells;
    copy.decimal = decimal;
    copy.dates = dates;
    change.accept(copy);
    return copy;
  }
}
