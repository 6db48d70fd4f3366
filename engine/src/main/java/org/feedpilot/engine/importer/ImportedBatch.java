package org.feedpilot.engine.importer;

import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.engine.series.Series;

/**
 * One batch's series, in the process's order and units.
 *
 * @param samples the volumes that a column says were drawn
 * @param conditions its own values of the process's conditions
 * @param measurements by name; empty where it has no readings
 * @param end the hour of its last row
 * @param tables where it was read from
 * @param start the date that was taken as hour 0, if the layout gives none
 */
public record ImportedBatch(
    String id,
    List<Series> states,
    List<Series> actions,
    Series samples,
    Map<String, Series> conditions,
    Map<String, Series> measurements,
    double end,
    List<String> tables,
    Optional<BatchStart> start) {
  /**
   * A batch's earliest date.
   *
   * @param offset from UTC, or "" if the dates have none
   * @param joinsElapsed whether some of its tables have only elapsed times, and so depend on it
   */
  public record BatchStart(LocalDateTime date, String offset, boolean joinsElapsed) {}
}
