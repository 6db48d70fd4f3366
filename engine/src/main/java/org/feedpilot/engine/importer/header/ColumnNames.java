package org.feedpilot.engine.importer.header;

import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.feedpilot.engine.layout.Unit;

/** What a column's name says of a table's structure. */
public final class ColumnNames {
  private static final String VESSEL =
      "well|(bio)?rea[ck]t(or|eur)|vessel|ferm|ferment([eo]r|eur|ador|ation)|culture|cultivation|flask|tank";
  private static final String RUN =
      "batch|run|lot(e|to)?|expt?|experimento?|trial|charge|versuch|lauf|ansatz|essai|ensayo|批次";
  private static final String DAY = "tage?|jours?|dias?|giorn[oi]|dag(en)?";
  private static final String NUMBER = "( ?(id|name|no|nr|num(ber)?|ref(erence)?|code|label))?";
  private static final Pattern TIME =
      Pattern.compile(
          "t|age|eft|ts|h|dat(e|um)|(.* )?(hours?|hrs|days?|min(ute)?s|sec(ond)?s|stunden|heures?|horas?|"
              + DAY
              + ")"
              + "|(.* )?(date|run|process)?(time|\\w*zeit|tiempo|temp[so]|tijd)(stamp|point)?( .*)?|.*dattime|elapsed.*|duration|dauer|duree|fecha|.*[时時][间間]|(culture|batch) age");
  private static final Pattern RUN_NAME = Pattern.compile("(" + RUN + ")" + NUMBER);
  private static final Pattern BATCH_NAME =
      Pattern.compile("(.* )?(" + RUN + "|" + VESSEL + ")" + NUMBER);
  private static final Pattern REPLICATE =
      Pattern.compile(
          "(.* )?(rep(licate|eat|etition)?|inj(ection)?|duplicate|dilution|aliquot|operator|analyst|user)"
              + NUMBER);
  private static final Pattern TOTAL =
      Pattern.compile(
          "(.* )?([ck]um\\w*|ac?cum\\w*|acc|tot|\\w*total\\w*|sum|\\w*summe|gesamt\\w*|integral|so far)( .*)?|.*累[计計积積].*");

  private ColumnNames() {}

  /**
   * In lower case with no accents, and single spaces between its words, also those of camelCase.
   */
  public static String words(String name) {
    return StringUtils.stripAccents(name)
        .replaceAll("(?<=\\p{Ll}{2})(?=\\p{Lu})", " ")
        .toLowerCase(Locale.ROOT)
        .replaceAll("[^\\p{L}\\d]+", " ")
        .strip();
  }

  /** A capital T is a temperature. */
  public static boolean isTime(String name) {
    return !name.equals("T") && TIME.matcher(words(name)).matches();
  }

  /** Such as "Batch ID": a name that is never used again for another batch. */
  public static boolean isRun(String name) {
    return RUN_NAME.matcher(words(name)).matches();
  }

  /** Also such as "Plate well" and "Reactor". */
  public static boolean mayBeBatch(String name) {
    return BATCH_NAME.matcher(words(name)).matches();
  }

  /** Whether it tells repeated assays of one sample apart. */
  static boolean isReplicate(String name) {
    return REPLICATE.matcher(words(name)).matches();
  }

  /** Whether it speaks of a running total. */
  public static boolean isTotal(String name) {
    return TOTAL.matcher(words(name)).matches();
  }

  /** The unit that a time column is named for, as "Culture day" is; else "". */
  public static String timeUnit(String name) {
    String words = words(name);
    String last = words.substring(words.lastIndexOf(' ') + 1);
    if (last.matches(DAY)) {
      return "d";
    }
    return last.length() > 2 && Unit.converts(last, "h") ? last : "";
  }
}
