package org.feedpilot.engine.document;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.MappingStartEvent;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Builds nodes from YAML events. Tags construct nothing, and aliases count at their full size. */
final class YamlParser {
  private static final int MAX_VALUES = 500_000;
  private static final int MAX_CHARACTERS = 8 << 20;

  private record Anchored(Node.Content content, int values, long characters, int depth) {}

  private final Iterator<Event> events;
  private final String source;
  private final Map<String, Anchored> anchors = new HashMap<>();
  private int values;
  private long characters;
  private int deepest;

  private YamlParser(String text, String source) {
    var settings = LoadSettings.builder().setCodePointLimit(MAX_CHARACTERS).build();
    this.events = new Parse(settings).parseString(text).iterator();
    this.source = source;
  }

  static Node parse(String text, String source) {
    try {
      return new YamlParser(text, source).document();
    } catch (MarkedYamlEngineException e) {
      String problem = Documents.printable(e.getProblem());
      int line = e.getProblemMark().map(mark -> mark.getLine() + 1).orElse(1);
      throw new InputException(
          (source + " line " + line + ": this is not valid YAML: " + problem)
              + ". Indent with spaces, and put quotes around text that holds : # [ { or starts with % or *.",
          e);
    } catch (ReaderException e) {
      int at = Math.max(0, text.indexOf(e.getCodePoint()));
      throw new InputException(
          source + " line " + Documents.lineAt(text, at) + ": remove the control character.", e);
    } catch (YamlEngineException e) {
      throw new InputException(source + ": this is not valid YAML: " + e.getMessage(), e);
    }
  }

  private Node document() {
    List<Node> documents = new ArrayList<>();
    while (events.hasNext()) {
      if (events.next() instanceof NodeEvent event) {
        documents.add(node(event, line(event), "", 0));
      }
    }
    if (documents.isEmpty()) {
      throw new InputException(source + ": the file is empty. Start from one in config/.");
    }
    if (documents.size() > 1) {
      throw documents.get(1).error("a second document starts here. Remove the --- line.");
    }
    return documents.get(0);
  }

  private Node node(NodeEvent event, int line, String path, int depth) {
    reach(depth, event);
    if (event instanceof AliasEvent alias) {
      return new Node(source, line, path, aliased(alias, depth));
    }
    int valuesBefore = values;
    long charactersBefore = characters;
    int deepestBefore = deepest;
    deepest = depth;
    Node.Content content;
    if (event instanceof ScalarEvent scalar) {
      count(1, scalar.getValue().length(), event);
      content = new Node.Scalar(scalar.getValue());
    } else {
      count(1, 0, event);
      content = event instanceof MappingStartEvent ? mapping(path, depth) : sequence(path, depth);
    }
    var anchored =
        new Anchored(
            content, values - valuesBefore, characters - charactersBefore, deepest - depth);
    event.getAnchor().ifPresent(anchor -> anchors.put(anchor.getValue(), anchored));
    deepest = Math.max(deepest, deepestBefore);
    return new Node(source, line, path, content);
  }

  private Node.Content aliased(AliasEvent alias, int depth) {
    String name = alias.getAlias().getValue();
    Anchored anchored = anchors.get(name);
    if (anchored == null) {
      throw error(alias, "nothing above is marked " + Documents.quote("&" + name) + ". Mark it.");
    }
    count(anchored.values(), anchored.characters(), alias);
    reach(depth + anchored.depth(), alias);
    return anchored.content();
  }

  private Node.Content sequence(String path, int depth) {
    List<Node> items = new ArrayList<>();
    while (events.next() instanceof NodeEvent event) {
      items.add(node(event, line(event), path, depth + 1));
    }
    return new Node.Sequence(items);
  }

  private Node.Content mapping(String path, int depth) {
    Map<String, Node> entries = new LinkedHashMap<>();
    for (Event event = events.next();
        !(event instanceof CollectionEndEvent);
        event = events.next()) {
      if (!(event instanceof ScalarEvent scalar)) {
        throw error(event, "a key must be plain text. Put quotes around it.");
      }
      String key = scalar.getValue();
      count(1, key.length(), event);
      Node value = node((NodeEvent) events.next(), line(event), Node.join(path, key), depth + 1);
      if (entries.put(key, value) != null) {
        throw error(event, Documents.quote(key) + " is given twice. Remove one.");
      }
    }
    return new Node.Mapping(entries);
  }

  private void reach(int depth, Event event) {
    deepest = Math.max(deepest, depth);
    if (depth > Node.MAX_DEPTH) {
      throw error(event, "this is nested more than " + Node.MAX_DEPTH + " deep. Flatten it.");
    }
  }

  private void count(int moreValues, long moreCharacters, Event event) {
    values += moreValues;
    characters += moreCharacters;
    if (values > MAX_VALUES || characters > MAX_CHARACTERS) {
      throw error(event, "the file passes 500,000 values or 8 MB, aliases included. Shorten it.");
    }
  }

  private InputException error(Event event, String problem) {
    return new InputException(source + " line " + line(event) + ": " + problem);
  }

  private static int line(Event event) {
    return event.getStartMark().map(mark -> mark.getLine() + 1).orElse(1);
  }
}
