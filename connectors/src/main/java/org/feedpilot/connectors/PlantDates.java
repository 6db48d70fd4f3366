package org.feedpilot.connectors;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Dates and times as controllers write them. */
public final class PlantDates {
  /** What a message says of the forms that are read. */
  public static final String FORMS =
      "as in 2026-01-05 10:00:00 or 05.01.2026 10:00, or seconds since 1970";

  // A cleared date is the first or last of its type: the year 1601, 1970, 1990, 2000 or 9999.
  private static final Instant FIRST_SET = Instant.parse("2001-01-01T00:00:00Z");
  private static final Instant LAST_SET = Instant.parse("2100-01-01T00:00:00Z");

  private static final String TIME =
      "[T -](?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,]\\d{1,9})?)? ?(?<offset>Z|[-+]\\d\\d(?::?\\d\\d)?)?";
  private static final Pattern YEAR_FIRST =
      Pattern.compile("(?:L?DT#)?(?<year>\\d{4})[-/](?<month>\\d\\d?)[-/](?<day>\\d\\d?)" + TIME);

  /** Only with points: 01/05/2026 has two meanings. */
  private static final Pattern DAY_FIRST =
      Pattern.compile("(?<day>\\d\\d?)\\.(?<month>\\d\\d?)\\.(?<year>\\d{4})" + TIME);

  private static final Pattern COUNT = Pattern.compile("\\d{1,20}(\\.\\d{1,9})?([eE]\\+?1?\\d)?");

  private PlantDates() {}

  /** Reads a date and time, or a count since 1970. Blank text is a date that is not set. */
  public static Optional<Instant> parse(String text, ZoneId zone) {
    if (text.isEmpty()) {
      return Optional.of(Instant.EPOCH);
    } else if (COUNT.matcher(text).matches()) {
      var count = new BigDecimal(text);
      return count.doubleValue() < 1e20 ? Optional.of(sinceEpoch(count)) : Optional.empty();
    }
    Matcher date = (YEAR_FIRST.matcher(text).matches() ? YEAR_FIRST : DAY_FIRST).matcher(text);
    if (!date.matches()) {
      return Optional.empty();
    }
    try {
      var local =
          LocalDateTime.of(
              part(date, "year"),
              part(date, "month"),
              part(date, "day"),
              part(date, "hour"),
              part(date, "minute"),
              part(date, "second"));
      String offset = date.group("offset");
      return Optional.of(local.atZone(offset == null ? zone : ZoneOffset.of(offset)).toInstant());
    } catch (DateTimeException noSuchDate) {
      return Optional.empty();
    }
  }

  private static int part(Matcher date, String name) {
    return date.group(name) == null ? 0 : Integer.parseInt(date.group(name));
  }

  /** From 1973 to 5138, a count's size tells whether it is in s, ms, µs or ns. */
  public static Instant sinceEpoch(BigDecimal count) {
    double size = count.doubleValue();
    BigDecimal seconds =
        count.movePointLeft(size < 1e11 ? 0 : size < 1e14 ? 3 : size < 1e17 ? 6 : 9);
    return Instant.ofEpochSecond(
        seconds.longValue(), seconds.remainder(BigDecimal.ONE).movePointRight(9).longValue());
  }

  /** Whether this is a real date, and not what a controller holds when it has none. */
  public static boolean isSet(Instant date) {
    return date.isAfter(FIRST_SET) && date.isBefore(LAST_SET);
  }
}
