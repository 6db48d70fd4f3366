package org.feedpilot.engine.importer.table;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A date and time as a cell gives it, with its offset from UTC if the cell has one. */
public record Timestamp(LocalDateTime local, Optional<ZoneOffset> offset) {
  private static final Pattern FORM =
      Pattern.compile(
          "(\\d{1,4}+|[A-Za-z]{3,9}+)([-./ ]) ?(\\d{1,2}+|[A-Za-z]{3,9}+)[-./ ,] ?(\\d{1,4}+)"
              + "(?:(?:T|,? ++)(\\d{1,2}+):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}+))?+)?+"
              + "(?:\\h?([AaPp])[Mm])?+(?: ?(Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?+))?+)?+");
  private static final Pattern ORDERED = Pattern.compile("\\d{1,2}+[-/ ]\\d{1,2}+[-/ ]\\d");
  private static final Pattern WEEKDAY =
      Pattern.compile("(?i)^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*+[.,]?+ ");
  private static final Pattern TIME_FIRST =
      Pattern.compile("^(\\d\\d?+:[\\d:]++(?: ?[AaPp][Mm])?+),? (\\d.{5,})$");
  private static final Pattern COMPACT =
      Pattern.compile("(20\\d\\d)-?(\\d\\d)-?(\\d\\d)[T_ ](\\d\\d)[-:]?(\\d\\d)[-:]?(\\d\\d)?");
  private static final Pattern DAY =
      Pattern.compile("(?i)(?:day|tag|d) ?(-?\\d{1,3}+(?:\\.\\d++)?)");
  private static final Pattern DURATION =
      Pattern.compile(
          "(-?)(?:(\\d{1,4}+)(?: ?d(?:ays?)?,? ?|\\.))?(\\d{1,5}+):([0-5]\\d)"
              + "(?::([0-5]\\d(?:[.,]\\d{1,9})?))?");

  /** Reads 2026-02-01T10:06, 1.2.2026 10:06:30, 2/1/26 3:06 PM, 1 Feb 2026 and their like. */
  public static Optional<Timestamp> read(String text, DateOrder order) {
    Matcher form = FORM.matcher(usual(text));
    if (!form.matches()) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          new Timestamp(
              date(form, order).atTime(time(form)),
              Optional.ofNullable(form.group(10))
                  .map(offset -> offset.matches("\\w+") ? ZoneOffset.UTC : ZoneOffset.of(offset))));
    } catch (DateTimeException | NumberFormatException noSuchDate) {
      return Optional.empty();
    }
  }

  /** Whether the text begins as a date that could have its day or its month first. */
  public static boolean dependsOnOrder(String text) {
    return ORDERED.matcher(usual(text)).lookingAt();
  }

  /** The hours in a duration such as 26:30, 26:30:15.5 or 1 day 02:30. */
  public static OptionalDouble duration(String text) {
    Matcher form = DURATION.matcher(text);
    if (!form.matches()) {
      return OptionalDouble.empty();
    }
    double minutes = 60.0 * (24 * whole(form, 2) + whole(form, 3)) + whole(form, 4);
    double seconds = form.group(5) == null ? 0 : Double.valueOf(form.group(5).replace(',', '.'));
    double hours = (60 * minutes + seconds) / 3600;
    return OptionalDouble.of(form.group(1).isEmpty() ? hours : 0 - hours);
  }

  /** Whether the text is a date in either order. */
  public static boolean isDate(String text) {
    return Stream.of(DateOrder.values()).anyMatch(order -> read(text, order).isPresent());
  }

  /** The hours in a text such as Day 3 or D3. */
  public static OptionalDouble dayLabel(String text) {
    Matcher day = DAY.matcher(text);
    return day.matches()
        ? OptionalDouble.of(24 * Double.parseDouble(day.group(1)))
        : OptionalDouble.empty();
  }

  /** Rewrites Sun 1 Feb 2026, 10:06 1.2.2026, 20260201T100600 and 2026-02-01_10-06-00. */
  private static String usual(String text) {
    if (text.indexOf('年') > 0) {
      return withoutIdeographs(text);
    }
    int colon = text.indexOf(':');
    if (text.length() < 13 || (colon > 2 && !isName(text) && text.charAt(10) != '_')) {
      return text;
    }
    String dateFirst =
        TIME_FIRST.matcher(WEEKDAY.matcher(text).replaceFirst("")).replaceFirst("$2 $1");
    Matcher compact = COMPACT.matcher(dateFirst);
    return compact.matches()
        ? compact.replaceFirst("$1-$2-$3 $4:$5:$6").replaceFirst(":$", "")
        : dateFirst;
  }

  /** Turns 2026年2月1日 10時06分 into 2026-2-1 10:06. */
  private static String withoutIdeographs(String text) {
    return text.replaceAll("[年月] ?", "-")
        .replaceAll("日 ?", " ")
        .replaceAll("[分秒]$", "")
        .replaceAll("[時时分]", ":")
        .strip();
  }

  private static LocalDate date(Matcher form, DateOrder order) {
    String first = form.group(1);
    String second = form.group(3);
    if (first.length() == 4 && !isName(first)) {
      return LocalDate.of(whole(form, 1), month(second), whole(form, 4));
    }
    int digits = form.group(4).length();
    if (digits % 2 != 0) {
      throw new DateTimeException("A year has two digits or four");
    }
    int year = whole(form, 4) + (digits == 2 ? 2000 : 0);
    boolean dayFirst = isName(second) || form.group(2).equals(".") || order == DateOrder.DAY_FIRST;
    return dayFirst && !isName(first)
        ? LocalDate.of(year, month(second), whole(form, 1))
        : LocalDate.of(year, month(first), whole(form, 3));
  }

  private static Month month(String text) {
    if (!isName(text)) {
      return Month.of(Integer.parseInt(text));
    }
    return Arrays.stream(Month.values())
        .filter(month -> month.name().startsWith(text.toUpperCase(Locale.ROOT)))
        .findFirst()
        .orElseThrow(() -> new DateTimeException("No such month"));
  }

  private static LocalTime time(Matcher form) {
    int hour = whole(form, 5);
    if (form.group(9) != null && hour <= 12) {
      hour = hour % 12 + (form.group(9).equalsIgnoreCase("p") ? 12 : 0);
    }
    String fraction = form.group(8);
    int nanos = fraction == null ? 0 : Integer.parseInt((fraction + "00000000").substring(0, 9));
    return LocalTime.of(hour, whole(form, 6), whole(form, 7), nanos);
  }

  private static boolean isName(String text) {
    return text.charAt(0) > '9';
  }

  private static int whole(Matcher form, int group) {
    String digits = form.group(group);
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
