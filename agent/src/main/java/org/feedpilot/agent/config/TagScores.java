package org.feedpilot.agent.config;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedpilot.agent.config.ConnectionConfig.Actuator;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.process.Measurement;
import org.feedpilot.engine.process.State;

/**
 * How well a server's tag suits each use, from the words that automation engineers give them. A
 * score of 0 rules it out. A name counts for more than a unit, and a unit for more than a value.
 */
final class TagScores {
  private static final String SETPOINT =
      "sp setpoint setpoints set setp soll sollwert target cmd command demand";
  private static final String ACTUAL =
      "pv readback readbacks actual act ist istwert measured meas feedback";
  private static final String TOTAL =
      "total totals totaliser totalizer tot sum cumulative cum counter accumulated pumped fed dispensed";
  private static final String WEIGHT = "weight wt scale balance mass bottle";
  private static final String PUMP = "feed pump dose dosing bolus bottle";
  private static final String SETTING =
      "alarm limit lim max min high low hi lo gain offset cal enable mode sampled";
  private static final String BEAT = "beat heartbeat watchdog wd alive lifebit lifesign toggle";
  private static final String AGENT = "agent feedpilot host client remote scada external ext";
  private static final String BATCH =
      "batch lot run process culture experiment fermentation inoculation inoc";

  /** Names that labs use for the same thing. */
  private static final List<String> SYNONYMS =
      List.of(
          "biomass cells cell od vcd vcc cdw dcw turbidity",
          "glucose sugar glc substrate",
          "glutamine gln",
          "glutamate glu",
          "ammonia ammonium nh3 nh4",
          "product titer titre antibody mab igg",
          "ethanol etoh",
          "methanol meoh",
          "oxygen do po2",
          "volume level weight",
          "air airflow aeration gas",
          "stirrer agitation agitator stir rpm");

  private TagScores() {}

  static double batchId(ServerTag tag) {
    boolean named = tag.says("lot charge") || (tag.says(BATCH) && tag.says("id name no nr number"));
    return tag.isDate()
        ? 0
        : named ? 4 : tag.words().equals(List.of("batch")) && tag.type().equals("String") ? 2 : 0;
  }

  static double batchState(ServerTag tag) {
    boolean known =
        LinkValues.batchStates(Optional.empty()).containsKey(tag.value().toLowerCase(Locale.ROOT));
    boolean named =
        tag.says("state phase status") || (tag.isBit() && tag.says("running active inoculated"));
    if (tag.says(PUMP + " alarm server connection valve")
        || !(tag.isBit() || tag.type().equals("String"))) {
      return 0;
    }
    return named ? 3 + point(known) + point(tag.says(BATCH)) : 2 * point(known && !tag.isBit());
  }

  static double batchTime(ServerTag tag) {
    boolean named =
        tag.says("hours elapsed age eft") || (tag.says(BATCH) && tag.says("time clock duration"));
    boolean possible =
        tag.isNumber()
            && !tag.isDate()
            && !tag.says(PUMP + " " + SETPOINT + " sampled sample operating")
            && (tag.entry().unit().isEmpty() || tag.isIn("h"));
    return named && possible ? 4 + point(tag.says(BATCH)) : 0;
  }

  static double batchStart(ServerTag tag) {
    return tag.isDate()
        ? 4 * point(tag.says("inoculated inoculation inoc"))
            + 2 * point(tag.says("start started begin"))
        : 0;
  }

  static double plantHeartbeat(ServerTag tag) {
    return isCounter(tag) && !tag.says(AGENT)
        ? 4 + point(!tag.writable()) + point(tag.says("plc plant"))
        : 0;
  }

  static double agentHeartbeat(ServerTag tag) {
    return isCounter(tag) && tag.writable() && !tag.says("plc plant")
        ? 3 + 3 * point(tag.says(AGENT)) + 2 * point(tag.says("watchdog wd"))
        : 0;
  }

  private static boolean isCounter(ServerTag tag) {
    return tag.says(BEAT)
        && (tag.isNumber() || tag.isBit())
        && !tag.says(SETTING + " fallback timeout tripped fault");
  }

  static double decidedAt(ServerTag tag) {
    return 4 * point(tag.writable() && tag.says("decidedat"));
  }

  static double sampledAt(ServerTag tag) {
    return 4 * point(tag.says("sampledat sampletime") && (tag.isNumber() || tag.isDate()));
  }

  static double applyBit(ServerTag tag) {
    return 4 * point(tag.writable() && tag.isBit() && tag.says("apply commit accept latch strobe"));
  }

  static double measurement(ServerTag tag, Measurement measurement) {
    String unit = tag.entry().unit();
    boolean possible =
        tag.isNumber()
            && (unit.isEmpty() || !Unit.of(unit).isKnown() || tag.isIn(measurement.unit()))
            && !saysBesides(tag, measurement.name(), SETPOINT + " " + SETTING + " in inlet");
    double name = possible ? name(tag, measurement.name()) : 0;
    return name > 0
        ? name
            + point(tag.isIn(measurement.unit()))
            + point(tag.says(TOTAL) == measurement.cumulative())
        : 0;
  }

  /** A volume may be shown by the vessel's weight. */
  static double reading(ServerTag tag, State state) {
    boolean byWeight = Unit.converts(state.unit(), "L") && tag.isIn("kg");
    boolean wrongUnit =
        !tag.entry().unit().isEmpty()
            && Unit.of(tag.entry().unit()).isKnown()
            && !tag.isIn(state.unit())
            && !byWeight;
    if (!tag.isNumber()
        || wrongUnit
        || saysBesides(tag, state.name(), SETPOINT + " " + PUMP + " " + TOTAL + " " + SETTING)) {
      return 0;
    }
    double name = name(tag, state.name());
    boolean nearStart = state.start() > 0 && Math.abs(tag.number() / state.start() - 1) < 0.2;
    // An array's elements have no names, so only their values can tell.
    boolean byValue = tag.index().isPresent() && nearStart;
    return name > 0 || byValue
        ? name
            + point(tag.isIn(state.unit()))
            + 0.5 * point(nearStart)
            + 0.5 * point(tag.says(ACTUAL))
        : 0;
  }

  static double setpoint(ServerTag tag, Actuator action, boolean isFeed) {
    boolean possible =
        tag.writable()
            && tag.isNumber()
            && !saysBesides(
                tag, action.name(), ACTUAL + " " + TOTAL + " " + SETTING + " amount amounts apply")
            && (tag.entry().unit().isEmpty() || tag.isIn(action.unit()) || tag.says(SETPOINT));
    double name = actuator(tag, action, isFeed);
    return possible && name > 0
        ? name + 2 * point(tag.says(SETPOINT)) + point(tag.isIn(action.unit()))
        : 0;
  }

  static double amount(ServerTag tag, Actuator action) {
    return tag.writable()
            && tag.isNumber()
            && tag.says("amount amounts preset")
            && action.doseUnit().isPresent()
        ? name(tag, action.name())
        : 0;
  }

  /** A total is preferred for a dose, and a rate for anything else. */
  static double readBack(ServerTag tag, Actuator action, boolean isFeed) {
    boolean named =
        tag.says(ACTUAL)
            || isTotal(tag, action)
            || (!tag.writable() && (tag.says("flow rate") || tag.isIn(action.unit())));
    double name = actuator(tag, action, isFeed);
    boolean possible =
        tag.isNumber()
            && !saysBesides(tag, action.name(), SETPOINT + " " + SETTING + " amount amounts");
    return named && possible && name > 0
        ? name
            + 2 * point(isTotal(tag, action) == action.doseUnit().isPresent())
            + point(tag.isIn(action.unit()))
        : 0;
  }

  static boolean isTotal(ServerTag tag, Actuator action) {
    String unit = tag.entry().unit();
    return !tag.isIn(action.unit())
        && (tag.says(TOTAL + " " + WEIGHT + " volume")
            || (!unit.isEmpty() && Unit.converts(unit + "/h", action.unit())));
  }

  /** A bottle's weight falls as its pump runs. */
  static boolean falls(ServerTag tag) {
    return tag.says(WEIGHT) && !tag.says(TOTAL);
  }

  private static double actuator(ServerTag tag, Actuator action, boolean isFeed) {
    return Math.max(name(tag, action.name()), isFeed ? point(tag.says(PUMP)) : 0);
  }

  /**
   * From 4, if the tag has each word of the name, down to 0. A number alone, as the 2 of CO2, is no
   * likeness.
   */
  static double name(ServerTag tag, String name) {
    if (tag.says(String.join("", ServerTag.words(name)))) {
      return 4;
    }
    List<String> words = ServerTag.words(name);
    return words.stream().anyMatch(word -> !word.matches("\\d+") && word(tag, word) > 0)
        ? words.stream().mapToDouble(word -> word(tag, word)).average().orElse(0)
        : 0;
  }

  private static double word(ServerTag tag, String word) {
    if (tag.says(word)) {
      return 4;
    }
    boolean shortened =
        tag.words().stream().anyMatch(own -> own.length() >= 3 && word.startsWith(own));
    boolean synonym =
        SYNONYMS.stream()
            .anyMatch(group -> (" " + group + " ").contains(" " + word + " ") && tag.says(group));
    return shortened ? 3 : 2 * point(synonym);
  }

  /** Whether the tag has one of these words, which is not in the variable's own name. */
  private static boolean saysBesides(ServerTag tag, String name, String choices) {
    List<String> own = ServerTag.words(name);
    return Stream.of(choices.split(" ", -1))
        .anyMatch(word -> !own.contains(word) && tag.says(word));
  }

  private static double point(boolean holds) {
    return holds ? 1 : 0;
  }
}
