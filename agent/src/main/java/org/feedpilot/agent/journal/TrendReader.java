package org.feedpilot.agent.journal;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.agent.control.Age;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.Order;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/** Gathers a batch's entries into a {@link Trend}. */
final class TrendReader {
  private final BatchRecord batch;
  private final Bioprocess process;
  private final List<String> states;
  private final List<String> actions;
  private final List<Samples> readings;
  private final List<Samples> assays;
  private final List<Samples> readBacks;
  private final List<Trend.Point> points = new ArrayList<>();
  private double hours;
  private boolean ended;

  TrendReader(BatchRecord batch, Bioprocess process, Samples.Thinning thinning) {
    this.batch = batch;
    this.process = process;
    this.states = process.states().stream().map(State::name).toList();
    this.actions = process.actions().stream().map(Action::name).toList();
    this.readings = Stream.generate(() -> new Samples(thinning)).limit(states.size()).toList();
    this.assays = Stream.generate(() -> new Samples(thinning)).limit(states.size()).toList();
    this.readBacks = Stream.generate(() -> new Samples(thinning)).limit(actions.size()).toList();
  }

  void take(Entry entry) {
    switch (entry.kind()) {
      case Entry.INPUTS -> {
        for (Inputs.Timed input : Inputs.read(entry.body())) {
          if (input.event() instanceof Event.Frame frame) {
            take(frame.signals());
          }
        }
      }
      case Entry.ORDER -> {
        if (Orders.read(entry.read()).order() instanceof Order.Assay assay
            && states.contains(assay.variable())) {
          assays.get(states.indexOf(assay.variable())).add(assay.hours(), assay.value());
        }
      }
      default -> {
        Node node = entry.read();
        ended |= entry.kind().equals(Entry.END);
        node.find("hours").ifPresent(at -> points.add(point(at.number(), node)));
      }
    }
  }

  private void take(List<Signal> frame) {
    if (!frame.isEmpty() && frame.get(frame.size() - 1) instanceof Signal.BatchStatus status) {
      double slack = Age.slack(hours, process.grid());
      boolean sound = status.hours() >= hours - slack && status.hours() <= 2 * process.grid().end();
      boolean over = status.state() == BatchState.COMPLETE || status.state() == BatchState.ABORTED;
      if (!(ended ? over : sound) || status.state() == BatchState.IDLE || !isOurs(status)) {
        return;
      }
      hours = ended ? hours : Math.max(hours, status.hours());
    }
    for (Signal signal : frame) {
      if (signal instanceof Signal.Reading reading && reading.quality() == Signal.Quality.GOOD) {
        take(reading);
      } else if (!ended
          && signal instanceof Signal.ReadBack back
          && actions.contains(back.action())) {
        readBacks.get(actions.indexOf(back.action())).addIfChanged(hours, back.value());
      }
    }
  }

  private boolean isOurs(Signal.BatchStatus status) {
    return status.batch().equals(batch.batch());
  }

  private void take(Signal.Reading reading) {
    int s = states.indexOf(reading.variable());
    double at = Age.sampled(reading, hours);
    Age age = Age.of(at, hours, process.grid());
    boolean dated = reading.sampled() instanceof Sampled.AtHours;
    if (s >= 0 && age != Age.IMPOSSIBLE && (dated || !ended)) {
      (ended || age == Age.LATE ? assays : readings).get(s).add(at, reading.value());
    }
  }

  private Trend.Point point(double at, Node node) {
    return new Trend.Point(
        at,
        node.find("mode").map(Node::text).orElse(""),
        node.find("reason").orElseGet(() -> node.get("outcome")).text(),
        vector(node, "readings", states),
        vector(node, "estimate", states),
        vector(node, "sd", states),
        vector(node, "nominal", actions),
        vector(node, "recommended", actions),
        vector(node, "setpoints", actions),
        vector(node, "fed", actions));
  }

  private static double[] vector(Node node, String key, List<String> names) {
    return names.stream()
        .mapToDouble(name -> Entry.number(node.find(key).flatMap(map -> map.find(name))))
        .toArray();
  }

  Trend trend() {
    return new Trend(
        batch, process, series(readings), series(assays), series(readBacks), List.copyOf(points));
  }

  private static List<Series> series(List<Samples> samples) {
    return samples.stream().map(Samples::series).toList();
  }
}
