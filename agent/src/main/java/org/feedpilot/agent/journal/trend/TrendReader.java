package org.feedpilot.agent.journal.trend;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.agent.control.Assays;
import org.feedpilot.agent.control.BatchLog;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.LogEntry;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.control.SampleAge;
import org.feedpilot.agent.journal.entry.BatchRecord;
import org.feedpilot.agent.journal.entry.CarryoverCodec;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.agent.journal.entry.InputCodec;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.agent.journal.entry.LogCodec;
import org.feedpilot.agent.journal.entry.OrderCodec;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.Signal.BatchState;
import org.feedpilot.connectors.Signal.Sampled;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;

/** Collects a batch's entries into a {@link Trend}. */
public final class TrendReader {
  /** A frame further ahead than so many steps is held back until a decision confirms its time. */
  private static final double MAX_JUMP_STEPS = 1.5;

  private final BatchRecord batch;
  private final Bioprocess process;
  private final List<String> states;
  private final List<String> actions;
  private final List<SeriesAccumulator> readings;
  private final List<SeriesAccumulator> readBacks;

  /** Their totals are the pumps' alone, since the log may yet be corrected. */
  private final List<Trend.Point> points = new ArrayList<>();

  private Assays assays = Assays.NONE;
  private BatchLog log;
  private List<Signal> heldFrame = List.of();
  private double clockOffset;
  private double hours;
  private boolean ended;

  public TrendReader(BatchRecord batch, Bioprocess process, SeriesAccumulator.Thinning thinning) {
    this.batch = batch;
    this.process = process;
    this.log = new BatchLog(process, List.of());
    this.states = process.states().stream().map(State::name).toList();
    this.actions = process.actions().stream().map(Action::name).toList();
    this.readings =
        Stream.generate(() -> new SeriesAccumulator(thinning))
            .limit(process.sensorNames().size())
            .toList();
    this.readBacks =
        Stream.generate(() -> new SeriesAccumulator(thinning)).limit(actions.size()).toList();
  }

  public void accept(Entry entry) {
    switch (entry.kind()) {
      case Entry.INPUTS -> {
        for (InputCodec.TimedEvent input : InputCodec.read(entry.body())) {
          if (input.event() instanceof Event.Frame frame) {
            accept(frame.signals());
          }
        }
      }
      case Entry.BEGIN ->
          CarryoverCodec.read(entry.read(), process)
              .ifPresent(earlier -> assays = earlier.assays());
      case Entry.ORDER -> accept(OrderCodec.read(entry.read()).order());
      case Entry.LOG -> {
        Effect.Logged change = LogCodec.read(entry.read());
        log = change.voided() ? log.without(change.entry()) : log.with(change.entry());
      }
      default -> {
        Node node = entry.read();
        boolean last = entry.kind().equals(Entry.END);
        clockOffset = node.find("clock_offset").map(Node::number).orElse(last ? clockOffset : 0);
        node.find("corrected").ifPresent(byAction -> byAction.entries().forEach(this::correct));
        node.find("hours").ifPresent(at -> points.add(point(at.number(), node).plus(log, -1)));
        hours = Math.max(hours, node.find("hours").map(Node::number).orElse(0.0));
        List<Signal> waiting = heldFrame;
        heldFrame = List.of();
        accept(waiting);
        ended |= last;
      }
    }
  }

  private void accept(Order order) {
    if (order instanceof Order.Assay assay) {
      assay(states.indexOf(assay.variable()), assay.hours(), assay.value());
    } else if (order instanceof Order.VoidAssay voided) {
      assays = assays.without(states.indexOf(voided.variable()), voided.hours());
    } else if (order instanceof Order.Sample sample) {
      List<Assays.Result> results = sample.results(process, assays);
      sample.replaces().ifPresent(this::voidSample);
      results.forEach(result -> assays = assays.with(result));
    } else if (order instanceof Order.VoidEntry voided && voided.kind() == LogEntry.Kind.SAMPLE) {
      voidSample(voided.hours());
    }
  }

  private void voidSample(double at) {
    assays.at(at).forEach(result -> assays = assays.without(result.state(), at));
  }

  private void assay(int state, double at, double value) {
    if (state >= 0 && Assays.isPossible(process.states().get(state), value)) {
      assays = assays.with(new Assays.Result(state, at, value));
    }
  }

  /** Rewrites an action's totals so far, as an operator has corrected them. */
  private void correct(String action, Node history) {
    int count = history.get("times").items().size();
    var totals =
        new Series(history.get("times").numbers(count), history.get("values").numbers(count));
    points.replaceAll(
        point -> point.withFed(actions.indexOf(action), totals.interpolated(point.hours())));
  }

  private void accept(List<Signal> frame) {
    if (!frame.isEmpty() && frame.get(frame.size() - 1) instanceof Signal.BatchStatus status) {
      double time = status.hours() + clockOffset;
      // A time jump that the controller accepted is followed by a decision, which moves the hours.
      double furthest =
          hours + MAX_JUMP_STEPS * process.grid().duration(process.grid().stepAt(hours));
      boolean inOrder = time >= hours - SampleAge.slack(hours, process.grid());
      if (inOrder && time > furthest && isThisBatch(status)) {
        heldFrame = frame;
        return;
      }
      boolean finished =
          status.state() == BatchState.COMPLETE || status.state() == BatchState.ABORTED;
      if (!(ended ? finished : inOrder)
          || status.state() == BatchState.IDLE
          || !isThisBatch(status)) {
        return;
      }
      hours = ended ? hours : Math.max(hours, time);
    }
    for (Signal signal : frame) {
      if (signal instanceof Signal.Reading reading && reading.quality() == Signal.Quality.GOOD) {
        accept(reading);
      } else if (!ended
          && signal instanceof Signal.ReadBack back
          && actions.contains(back.action())) {
        readBacks.get(actions.indexOf(back.action())).addIfChanged(hours, back.value());
      }
    }
  }

  private boolean isThisBatch(Signal.BatchStatus status) {
    return status.batch().equals(batch.batch());
  }

  private void accept(Signal.Reading reading) {
    int s = process.sensorIndex(reading.variable());
    double at = SampleAge.sampled(reading, hours);
    SampleAge age = SampleAge.of(at, hours, process.grid());
    boolean dated = reading.sampled() instanceof Sampled.AtHours;
    if (s >= 0 && age != SampleAge.IMPOSSIBLE && (dated || !ended)) {
      if (s >= states.size()) {
        readings.get(s).add(at, ended ? Double.NaN : reading.value());
      } else if (ended || age == SampleAge.LATE) {
        assay(s, at, reading.value());
      } else if (!dated || Assays.isPossible(process.states().get(s), reading.value())) {
        readings.get(s).add(at, reading.value());
      }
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
        vector(node, "fed", actions),
        vector(node, "fed_at_most", actions));
  }

  private static double[] vector(Node node, String key, List<String> names) {
    return names.stream()
        .mapToDouble(name -> JsonValues.number(node.find(key).flatMap(map -> map.find(name))))
        .toArray();
  }

  public Trend trend() {
    List<SeriesAccumulator> lab =
        Stream.generate(SeriesAccumulator::new).limit(states.size()).toList();
    assays.all().forEach(result -> lab.get(result.state()).add(result.hours(), result.value()));
    return new Trend(
        batch,
        process,
        series(readings),
        series(lab),
        series(readBacks),
        points.stream().map(point -> point.plus(log, 1)).toList(),
        log);
  }

  private static List<Series> series(List<SeriesAccumulator> samples) {
    return samples.stream().map(SeriesAccumulator::series).toList();
  }
}
