package org.feedpilot.agent.journal;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.series.Series;

/**
 * What is kept of a batch's inputs when they are thinned. Series are in the process file's order.
 *
 * @param medians all that training takes from the readings
 * @param extremes the readings' lowest and highest in each short span, for plots
 */
record BatchSummary(
    List<Series> medians, List<Series> extremes, List<Series> assays, List<Series> readBacks) {

  static BatchSummary of(Trend forTraining, Trend forPlots) {
    return new BatchSummary(
        IntStream.range(0, forTraining.readings().size()).mapToObj(forTraining::medians).toList(),
        forPlots.readings(),
        forTraining.assays(),
        forPlots.readBacks());
  }

  static BatchSummary read(Entry entry) {
    Node node = entry.read();
    return new BatchSummary(
        series(node.get("medians")),
        series(node.get("extremes")),
        series(node.get("assays")),
        series(node.get("read_backs")));
  }

  private static List<Series> series(Node list) {
    return list.items().stream()
        .map(node -> new Series(node.get("times").numbers(), node.get("values").numbers()))
        .toList();
  }

  Entry entry(BatchRecord batch) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("medians", medians);
    fields.put("extremes", extremes);
    fields.put("assays", assays);
    fields.put("read_backs", readBacks);
    return Entry.of(batch.reactor(), Long.toString(batch.id()), Entry.SUMMARY, fields);
  }

  /** A trend of the batch's decisions, with these series in the place of its inputs. */
  Trend fill(Trend outline, SeriesAccumulator.Thinning thinning) {
    List<Series> readings = thinning == SeriesAccumulator.Thinning.EVEN ? medians : extremes;
    return new Trend(
        outline.batch(), outline.process(), readings, assays, readBacks, outline.points());
  }
}
