package org.feedpilot.agent.journal.trend;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.series.Series;

/**
 * What is kept of a batch's inputs when they are thinned. Series are in the process file's order.
 *
 * @param medians all that training takes from the readings
 * @param extremes the readings' lowest and highest in each short span, for plots
 */
public record BatchSummary(
    List<Series> medians, List<Series> extremes, List<Series> assays, List<Series> readBacks) {

  public static BatchSummary of(Trend forTraining, Trend forPlots) {
    return new BatchSummary(
        IntStream.range(0, forTraining.readings().size()).mapToObj(forTraining::thinned).toList(),
        forPlots.readings(),
        forTraining.assays(),
        forPlots.readBacks());
  }

  public static BatchSummary read(Entry entry) {
    Node node = entry.read();
    return new BatchSummary(
        JsonValues.series(node.get("medians")),
        JsonValues.series(node.get("extremes")),
        JsonValues.series(node.get("assays")),
        JsonValues.series(node.get("read_backs")));
  }

  public Entry entry(BatchRecord batch) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("medians", medians);
    fields.put("extremes", extremes);
    fields.put("assays", assays);
    fields.put("read_backs", readBacks);
    return Entry.of(batch.reactor(), Long.toString(batch.id()), Entry.SUMMARY, fields);
  }

  /** Completes a trend that has only the batch's decisions with these series. */
  public Trend fill(Trend decisions, SeriesAccumulator.Thinning thinning) {
    List<Series> readings = thinning == SeriesAccumulator.Thinning.EVEN ? medians : extremes;
    return new Trend(
        decisions.batch(),
        decisions.process(),
        readings,
        assays,
        readBacks,
        decisions.points(),
        decisions.log());
  }
}
