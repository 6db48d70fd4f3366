package org.feedpilot.engine.equation;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;

/** The names that equations may use, and the graph they are parsed into. */
public final class Scope {
  static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_]*+");
  private static final int LONGEST_NAME = 64;

  final Graph graph = new Graph();
  final Map<String, Term> symbols = new LinkedHashMap<>();
  final Map<String, UnaryOperator<Term>> functions = new LinkedHashMap<>();

  /** Refuses a name that could not stand in an equation. */
  public static void requireName(String name, Node place) {
    if (name.length() > LONGEST_NAME || !NAME.matcher(name).matches()) {
      throw place.error(
          Documents.quote(name)
              + " cannot be a name. Use up to 64 letters, digits and _, starting with a letter.");
    }
  }

  public Graph graph() {
    return graph;
  }

  /** Names the kernel's input at this index. */
  public void input(String name, int index) {
    symbols.put(name, graph.input(index));
  }

  /** Adds a name that a user chose at {@code place}. */
  public void define(String name, Term term, Node place) {
    requireName(name, place);
    if (symbols.putIfAbsent(name, term) != null) {
      throw place.error(Documents.quote(name) + " already names something else. Rename one.");
    }
  }

  /** Adds a function of one argument. */
  public void function(String name, UnaryOperator<Term> function) {
    functions.put(name, function);
  }

  /** Parses the equation, or refuses it with its place and the character at fault. */
  public Term parse(Node equation) {
    return new Parser(this, equation).parse();
  }
}
