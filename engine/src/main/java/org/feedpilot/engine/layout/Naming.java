package org.feedpilot.engine.layout;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.feedpilot.engine.document.Node;

/**
 * How rows get the name of their batch.
 *
 * @param columns the names that a column of batch names may have
 * @param within what else tells batches of one name apart: "file", "folder" or another column
 * @param from what names the batch of a table without that column
 * @param pattern picks the batch's name out of a longer one, by its first group if it has one
 */
public record Naming(
    List<String> columns,
    Optional<String> within,
    Optional<NameSource> from,
    Optional<Pattern> pattern) {
  public static final Naming PLAIN =
      new Naming(List.of("batch"), Optional.empty(), Optional.empty(), Optional.empty());

  /** What a batch can be named after. */
  public enum NameSource {
    SHEET,
    FILE,
    FOLDER
  }

  /** The column that {@link #within} names, if it is one. */
  public List<String> withinColumn() {
    return within.filter(it -> !it.equals("file") && !it.equals("folder")).stream().toList();
  }

  static Naming read(Node node) {
    node.allow("column", "within", "from", "pattern");
    return new Naming(
        node.find("column").map(Source::names).orElse(PLAIN.columns),
        node.find("within").map(Node::text),
        node.find("from").map(from -> from.choice(NameSource.class)),
        node.find("pattern").map(Naming::pattern));
  }

  private static Pattern pattern(Node node) {
    try {
      return Pattern.compile(node.text());
    } catch (PatternSyntaxException e) {
      throw node.error("this is not a regular expression: " + e.getDescription() + ". Mend it.");
    }
  }
}
