package org.feedpilot.sandbox.plant;

import static java.time.ZoneOffset.UTC;

import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.sandbox.simulation.Variation;

/**
 * What a plant runs.
 *
 * @param campaign goes into each batch id, as in BR1-campaign-001. An agent that has seen an id
 *     before takes it for the same batch.
 * @param batches how many each reactor runs, or {@link #ENDLESS}
 */
public record PlantSettings(
    Bioprocess process,
    Variation variation,
    long seed,
    String campaign,
    int reactors,
    int batches,
    Pace pace,
    Watchdog watchdog,
    List<Fault> faults) {
  public static final int ENDLESS = Integer.MAX_VALUE;

  public PlantSettings {
    faults = List.copyOf(faults);
    if (process.kinetics().isEmpty()) {
      String cure = "Add a kinetics section to the file of " + process.name() + ".";
      throw new InputException("The sandbox needs equations. " + cure);
    }
  }

  /** A campaign that is named after its start, and so differs from those before it. */
  public static String campaignOf(Instant start) {
    return DateTimeFormatter.ofPattern("yyMMdd'T'HHmmss", Locale.ROOT).withZone(UTC).format(start);
  }

  /** The names of so many reactors: BR1, BR2 and so on. */
  public static List<String> names(int reactors) {
    return IntStream.range(0, reactors).mapToObj(PlantSettings::name).toList();
  }

  static String name(int index) {
    return "BR" + (index + 1);
  }
}
