package org.feedpilot.agent.journal.entry;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.feedpilot.agent.control.Controller;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.connectors.Signal;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.process.Bioprocess;

/**
 * Turns one controller's events and effects into entries.
 *
 * <p>Frames without a recorded effect are buffered into blocks. Any other entry flushes the block
 * first, so a decision is never on disk without the inputs that led to it.
 */
public final class Recorder {
  private static final int FULL_BLOCK_CHARS = 16_384;

  private final String reactor;
  private final Bioprocess process;
  private final StringBuilder block = new StringBuilder();
  private String batch = "";
  private boolean underWay;

  /** Starts between batches. */
  public Recorder(String reactor, Bioprocess process) {
    this.reactor = reactor;
    this.process = process;
  }

  /** Goes on with a batch that the journal has already. */
  public void resume(String id) {
    batch = id;
    underWay = true;
  }

  /** The same for one that has ended. */
  public void resumeEnded(String id) {
    batch = id;
  }

  /** The entries that are now due. They must go to disk together. */
  public List<Entry> record(long millis, Event event, List<Effect> effects) {
    boolean hasEffects = false;
    for (Effect effect : effects) {
      if (effect instanceof Effect.Refused) {
        // A refused order changes nothing, so for a replay it is equivalent to a tick.
        return record(
            millis, new Event.Tick(), effects.stream().filter(Recorder::recorded).toList());
      }
      hasEffects |= recorded(effect);
    }
    List<Entry> entries = new ArrayList<>();
    if (event instanceof Event.Begin begin) {
      entries.addAll(flush());
      begin(millis, begin, entries);
    } else if (event instanceof Event.Operate operate) {
      entries.addAll(flush());
      entries.add(timed(Entry.ORDER, millis, OrderCodec.write(operate)));
    } else if (event instanceof Event.Restart restart) {
      var fields = new LinkedHashMap<String, Object>();
      fields.put("resume", restart.resume());
      fields.put("settings", restart.settings().text());
      entries.add(timed(Entry.RESTART, millis, fields));
    } else if (hasEffects || (underWay ? !(event instanceof Event.Tick) : hasAssay(event))) {
      InputCodec.write(millis, event, block.append(block.isEmpty() ? '[' : ','));
    }
    if (hasEffects || block.length() > FULL_BLOCK_CHARS) {
      entries.addAll(flush());
    }
    effects.forEach(effect -> add(effect, entries));
    return entries;
  }

  /** The block so far, if there is one. */
  public List<Entry> flush() {
    if (block.isEmpty()) {
      return List.of();
    }
    var entry = new Entry(reactor, batch, Entry.INPUTS, block.append(']').toString());
    block.setLength(0);
    return List.of(entry);
  }

  /** An operator's choice to exclude a batch from training, or to include it again. */
  public static Entry exclusion(BatchRecord batch, boolean excluded, String who, String why) {
    return exclusion(batch, "id", batch.id(), excluded, who, why);
  }

  /** The same for all the journals of a fleet. */
  public static Entry sharedExclusion(BatchRecord batch, boolean excluded, String who, String why) {
    return exclusion(batch, "began", batch.began().toString(), excluded, who, why);
  }

  private static Entry exclusion(
      BatchRecord batch, String key, Object identity, boolean excluded, String who, String why) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("who", who);
    fields.put("why", why);
    fields.put(key, identity);
    fields.put("excluded", excluded);
    return Entry.of(batch.reactor(), batch.batch(), Entry.EXCLUDE, fields);
  }

  /** Something done outside the controller, such as a promotion. */
  public static Entry note(String reactor, String who, String why, Map<String, ?> what) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("who", who);
    fields.put("why", why);
    what.forEach(fields::putIfAbsent);
    return Entry.of(reactor, "", Entry.NOTE, fields);
  }

  /** The agent's own note of a failure of the store. */
  public static Entry storeFailure(String act, String text) {
    return note(
        "", "the agent", "The store has failed.", new TreeMap<>(Map.of("act", act, "text", text)));
  }

  /** Closes a batch that cannot be resumed. */
  public static Entry interruption(BatchRecord batch) {
    Map<String, String> fields = Map.of("outcome", Effect.Outcome.INTERRUPTED.label());
    return Entry.of(batch.reactor(), batch.batch(), Entry.END, fields);
  }

  private static boolean recorded(Effect effect) {
    return !(effect instanceof Effect.Heartbeat || effect instanceof Effect.Refused);
  }

  /** The harvest's own assays come after the batch has ended. */
  private static boolean hasAssay(Event event) {
    return event instanceof Event.Frame frame
        && frame.signals().stream()
            .anyMatch(
                s ->
                    s instanceof Signal.Reading r && r.sampled() instanceof Signal.Sampled.AtHours);
  }

  private void begin(long millis, Event.Begin begin, List<Entry> entries) {
    resume(begin.batch());
    entries.add(new Entry("", process.hash(), Entry.DOCUMENT, Json.line(process.definition())));
    var fields = new LinkedHashMap<String, Object>();
    fields.put("process", process.hash());
    if (begin.policy().isPresent()) {
      NamedPolicy policy = begin.policy().get();
      entries.add(new Entry("", policy.hash(), Entry.DOCUMENT, policy.text()));
      fields.put("policy", policy.hash());
      fields.put("version", policy.version());
    }
    fields.put("settings", begin.settings().text());
    fields.put("mode", begin.mode().label());
    fields.put("sequence", begin.sequence());
    fields.put("rules", Controller.RULES);
    begin.carryover().ifPresent(earlier -> fields.put("carryover", CarryoverCodec.write(earlier)));
    entries.add(timed(Entry.BEGIN, millis, fields));
  }

  private void add(Effect effect, List<Entry> entries) {
    if (effect instanceof Effect.Decided decided) {
      entries.add(entry(Entry.DECISION, decided.decision().fields(process)));
    } else if (effect instanceof Effect.Logged logged) {
      entries.add(entry(Entry.LOG, LogCodec.write(logged)));
    } else if (effect instanceof Effect.Alarmed alarmed) {
      entries.add(entry(Entry.ALARM, alarmed.alarm().fields()));
    } else if (effect instanceof Effect.ModeChanged changed) {
      entries.add(entry(Entry.MODE, Map.of("mode", changed.mode().label())));
    } else if (effect instanceof Effect.Finished finished) {
      underWay = false;
      entries.add(entry(Entry.END, end(finished.outcome(), finished.batch())));
    }
  }

  private Map<String, Object> end(Effect.Outcome outcome, ControllerStatus.Batch last) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("outcome", outcome.label());
    fields.put("hours", last.hours());
    fields.put("unseen_hours", last.unseenHours());
    fields.put("readings", NamedVectors.states(process, last.readings()));
    last.estimate().ifPresent(e -> fields.put("estimate", NamedVectors.states(process, e.state())));
    last.estimate().ifPresent(e -> fields.put("sd", NamedVectors.states(process, e.sd())));
    fields.put("fed", NamedVectors.actions(process, last.fed()));
    return fields;
  }

  private Entry timed(String kind, long millis, Map<String, Object> fields) {
    fields.put("millis", millis);
    return entry(kind, fields);
  }

  private Entry entry(String kind, Map<String, ?> fields) {
    return Entry.of(reactor, batch, kind, fields);
  }
}
