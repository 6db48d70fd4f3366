package org.feedpilot.sandbox.plant;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Sensor;
import org.feedpilot.sandbox.plant.Fault.Kind;

/** Reads faults from a YAML file, or one at a time from the same words on a command line. */
public final class FaultFile {
  private static final int FORMAT = 1;

  private final Bioprocess process;
  private final List<String> reactors;

  /** A reader that refuses faults which could never apply to these reactors. */
  public FaultFile(Bioprocess process, List<String> reactors) {
    this.process = process;
    this.reactors = List.copyOf(reactors);
  }

  public List<Fault> read(Path file) {
    Node root = Node.read(file).allow("format", "faults");
    root.format(FORMAT);
    return root.get("faults").items().stream().map(this::fault).toList();
  }

  /** Parses one fault, such as {@code kind: dead, sensor: oil, at: 40, for: 12}. */
  public Fault parse(String text) {
    String map = text.strip().startsWith("{") ? text : "{" + text + "}";
    return fault(Node.parse(map, "--fault " + Documents.quote(text)));
  }

  private Fault fault(Node node) {
    Kind kind = node.get("kind").choice(Kind.class);
    node.allow(keys(kind));
    int variable =
        switch (kind) {
          case STUCK, DRIFT, SPIKE, DEAD -> sensor(node.get("sensor"));
          case WEAK_PUMP -> pump(node.get("pump"));
          case LOST_LINK, RESTART, HOLD, ABORT -> -1;
        };
    double size =
        switch (kind) {
          case DRIFT -> node.get("per_hour").number();
          case SPIKE -> node.get("by").number();
          case WEAK_PUMP -> node.get("delivers").fraction();
          default -> 0;
        };
    double usual = kind == Kind.SPIKE ? 0 : kind == Kind.RESTART ? 1 : Double.POSITIVE_INFINITY;
    double length = node.find("for").map(Node::positive).orElse(usual);
    double from = hour(node.get("at"));
    Optional<String> reactor = node.find("reactor").map(name -> name.oneOf(reactors));
    Optional<Integer> batch = node.find("batch").map(FaultFile::batch);
    return new Fault(kind, variable, size, from, from + length, reactor, batch);
  }

  private static List<String> keys(Kind kind) {
    var keys = new ArrayList<>(List.of("kind", "at", "reactor", "batch"));
    keys.addAll(
        switch (kind) {
          case STUCK, DEAD -> List.of("for", "sensor");
          case DRIFT -> List.of("for", "sensor", "per_hour");
          case SPIKE -> List.of("for", "sensor", "by");
          case WEAK_PUMP -> List.of("for", "pump", "delivers");
          case LOST_LINK, RESTART, HOLD -> List.of("for");
          case ABORT -> List.<String>of();
        });
    return keys;
  }

  private int sensor(Node name) {
    return process.sensorIndex(
        name.oneOf(process.sensors().stream().filter(Sensor::measured).map(Sensor::name).toList()));
  }

  private int pump(Node name) {
    return process.actionIndex(name.oneOf(process.actions().stream().map(Action::name).toList()));
  }

  private double hour(Node at) {
    double end = process.grid().end();
    if (at.number() < 0 || at.number() >= end) {
      throw at.error(
          "the batch never gets there. Give an hour from 0 to below " + Numbers.text(end) + ".");
    }
    return at.number();
  }

  private static int batch(Node number) {
    if (number.integer() < 1) {
      throw number.error("batches are counted from 1.");
    }
    return number.integer();
  }
}
