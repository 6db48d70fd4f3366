package org.feedpilot.agent.journal.entry;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import org.feedpilot.agent.control.Carryover;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.Decision;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;

/**
 * Runs a batch's entries through a fresh controller, and compares its decisions with the recorded
 * ones. Nothing is sent. After a crash, the controller that results goes on with the batch.
 */
public final class Replay {
  /** As a share of an action's range. Another processor may round an exponential differently. */
  private static final double TOLERANCE = 1e-9;

  private final Bioprocess process;
  private final Controller controller;
  private final Queue<Decision> replayed = new ArrayDeque<>();
  private final List<String> differences = new ArrayList<>();
  private final int rules;
  private int decisions;
  private long millis;
  private boolean ended;
  private boolean finished;

  /** Starts from the entry that begins a batch. */
  public Replay(Entry begin, DocumentCache documents) {
    Node node = begin.read();
    process = documents.process(node.get("process").text());
    ControllerSettings settings = ControllerSettings.parse(node.get("settings").text(), process);
    Mode mode = node.get("mode").choice(Mode.class);
    Optional<NamedPolicy> policy =
        node.find("policy").map(hash -> documents.policy(node.get("version").text(), hash.text()));
    long sequence = (long) node.get("sequence").number();
    controller = new Controller(process, settings, mode);
    rules = node.find("rules").map(Node::integer).orElse(1);
    Optional<Carryover> carryover = CarryoverCodec.read(node, process);
    handle(node, new Event.Begin(begin.batch(), policy, settings, mode, sequence, carryover));
  }

  /** Whether the batch began under rules that have since been corrected, so that it may differ. */
  public boolean hasOlderRules() {
    return rules < Controller.RULES;
  }

  /** Takes the reactor's next entry. */
  public void accept(Entry entry) {
    if (ended) {
      acceptAfterEnd(entry);
      return;
    }
    switch (entry.kind()) {
      case Entry.INPUTS ->
          InputCodec.read(entry.body()).forEach(input -> handle(input.millis(), input.event()));
      case Entry.ORDER -> handle(entry.read(), OrderCodec.read(entry.read()));
      case Entry.RESTART -> {
        Node node = entry.read();
        ControllerSettings settings =
            ControllerSettings.parse(node.get("settings").text(), process);
        handle(node, new Event.Restart(settings, node.get("resume").flag()));
      }
      case Entry.DECISION -> compare(entry);
      case Entry.END -> ended = true;
      default -> {}
    }
  }

  /**
   * Later agents may have made these entries, so only what they add to the batch's records counts.
   */
  private void acceptAfterEnd(Entry entry) {
    if (finished && entry.kind().equals(Entry.ORDER)) {
      // A recorded order was not refused, whatever fault the batch ended with.
      handle(millis, new Event.AgentFault(Optional.empty()));
      handle(millis, OrderCodec.read(entry.read()));
    } else if (finished && entry.kind().equals(Entry.INPUTS)) {
      InputCodec.read(entry.body()).stream()
          .map(InputCodec.TimedEvent::event)
          .filter(Event.Frame.class::isInstance)
          .forEach(frame -> handle(millis, frame));
    }
  }

  private void handle(Node timed, Event event) {
    handle((long) timed.get("millis").number(), event);
  }

  private void handle(long at, Event event) {
    millis = at;
    for (Effect effect : controller.handle(at, event)) {
      if (effect instanceof Effect.Decided decided) {
        replayed.add(decided.decision());
      }
      finished |= effect instanceof Effect.Finished;
    }
  }

  private void compare(Entry entry) {
    decisions++;
    Node recorded = entry.read();
    Decision decision = replayed.poll();
    if (decision == null || !same(recorded, decision)) {
      String actual = decision == null ? "none" : Json.line(decision.fields(process));
      differences.add("recorded " + entry.body() + "\nreplayed " + actual);
    }
  }

  private boolean same(Node recorded, Decision decision) {
    Optional<Node> sent = recorded.find("setpoints");
    return recorded.get("sequence").number() == decision.sequence()
        && recorded.get("hours").number() == decision.hours()
        && recorded.get("mode").text().equals(decision.mode().label())
        && sent.isPresent() == decision.setpoint().isPresent()
        && same(recorded.get("recommended"), decision.recommended().values())
        && sent.map(values -> same(values, decision.guarded().values())).orElse(true);
  }

  private boolean same(Node recorded, double[] values) {
    for (int a = 0; a < values.length; a++) {
      var action = process.actions().get(a);
      double difference = Math.abs(recorded.get(action.name()).number() - values[a]);
      if (difference > TOLERANCE * action.range()) {
        return false;
      }
    }
    return true;
  }

  /** Whether the controller has seen the batch end. */
  public boolean hasFinished() {
    return finished;
  }

  public Bioprocess process() {
    return process;
  }

  public Controller controller() {
    return controller;
  }

  /** The last event's time, from which a resumed controller's clock must go on. */
  public long millis() {
    return millis;
  }

  /** How many decisions were recorded. */
  public int decisions() {
    return decisions;
  }

  /** Each decision that came out differently, or that only one side made. */
  public List<String> differences() {
    List<String> all = new ArrayList<>(differences);
    replayed.forEach(
        extra -> all.add("recorded none\nreplayed " + Json.line(extra.fields(process))));
    return all;
  }
}
