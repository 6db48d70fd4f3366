package org.feedpilot.engine.equation;

import static java.util.Map.entry;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Spelling;

/**
 * Recursive descent over this grammar, so that -x^2 is -(x^2) and a^b^c is a^(b^c).
 *
 * <pre>
 * sum     = product {("+" | "-") product}
 * product = signed {("*" | "/") signed}
 * signed  = ("+" | "-") signed | atom [("^" | "**") signed]
 * atom    = number | name | name "(" sum {"," sum} ")" | "(" sum ")"
 * </pre>
 */
final class Parser {
  private static final int MAX_DEPTH = 100;
  private static final int MAX_LENGTH = 10_000;
  private static final Pattern NUMBER =
      Pattern.compile("(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?");
  private static final Map<String, Operation> FUNCTIONS =
      Map.ofEntries(
          entry("exp", Operation.EXP),
          entry("log", Operation.LOG),
          entry("ln", Operation.LOG),
          entry("sqrt", Operation.SQRT),
          entry("abs", Operation.ABS),
          entry("tanh", Operation.TANH),
          entry("sin", Operation.SIN),
          entry("cos", Operation.COS),
          entry("step", Operation.STEP),
          entry("pow", Operation.POW),
          entry("min", Operation.MIN),
          entry("max", Operation.MAX));

  private final Scope scope;
  private final Graph graph;
  private final Node place;
  private final String text;
  private int at;
  private int depth;

  Parser(Scope scope, Node equation) {
    this.scope = scope;
    this.graph = scope.graph;
    this.place = equation;
    // Equations pasted from a paper carry typographic signs and spaces.
    this.text =
        equation.text().replaceAll("[−–]", "-").replaceAll("[×·]", "*").replaceAll("[\\h\\v]", " ");
  }

  Term parse() {
    if (text.length() > MAX_LENGTH) {
      throw place.error("the equation is over 10,000 characters long. Split it into rates.");
    }
    Term term = sum();
    if (skipSpaces() < text.length()) {
      throw error(
          at, "expected one of + - * / ^ here. A product needs its *, a decimal its point.");
    }
    return term;
  }

  private Term sum() {
    Term term = product();
    while (true) {
      if (take("+")) {
        term = graph.add(term, product());
      } else if (take("-")) {
        term = graph.apply(Operation.SUBTRACT, term, product());
      } else {
        return term;
      }
    }
  }

  private Term product() {
    Term term = signed();
    while (true) {
      if (take("*")) {
        term = graph.multiply(term, signed());
      } else if (take("/")) {
        term = graph.apply(Operation.DIVIDE, term, signed());
      } else {
        return term;
      }
    }
  }

  private Term signed() {
    if (++depth > MAX_DEPTH) {
      throw error(at, "this is nested more than " + MAX_DEPTH + " deep. Split it into rates.");
    }
    Term term = take("-") ? graph.negate(signed()) : take("+") ? signed() : power();
    depth--;
    return term;
  }

  private Term power() {
    Term base = atom();
    return take("^") || take("**") ? graph.apply(Operation.POW, base, signed()) : base;
  }

  private Term atom() {
    int start = skipSpaces();
    if (take("(")) {
      Term term = sum();
      close(start);
      return term;
    }
    if (take(NUMBER)) {
      double value = Double.parseDouble(text.substring(start, at));
      if (Double.isInfinite(value)) {
        throw error(start, "this number is too large. Check its exponent.");
      }
      return graph.constant(value);
    }
    if (!take(Scope.NAME)) {
      throw error(start, "expected a number, a name or ( here.");
    }
    String name = text.substring(start, at);
    if (take("(")) {
      return call(name, start);
    }
    Term symbol = scope.symbols.get(name);
    if (symbol == null) {
      String hint = Spelling.hint(name, scope.symbols.keySet());
      throw error(start, "unknown symbol " + Documents.quote(name) + ". " + hint);
    }
    return symbol;
  }

  private Term call(String name, int start) {
    UnaryOperator<Term> special = scope.functions.get(name);
    if (special != null) {
      return special.apply(arguments(name, 1, start).get(0));
    }
    Operation operation = FUNCTIONS.get(name);
    if (operation == null) {
      var names = new TreeSet<>(FUNCTIONS.keySet());
      names.addAll(scope.functions.keySet());
      String hint = scope.symbols.containsKey(name) ? "Add a *." : Spelling.hint(name, names);
      throw error(start, "unknown function " + Documents.quote(name) + ". " + hint);
    }
    List<Term> arguments = arguments(name, operation.isBinary() ? 2 : 1, start);
    return graph.apply(operation, arguments.get(0), arguments.get(arguments.size() - 1));
  }

  private List<Term> arguments(String name, int wanted, int start) {
    List<Term> arguments = new ArrayList<>();
    do {
      arguments.add(sum());
    } while (take(","));
    close(start);
    if (arguments.size() != wanted) {
      throw error(start, name + (wanted == 1 ? " takes one argument." : " takes two arguments."));
    }
    return arguments;
  }

  private void close(int opened) {
    if (!take(")")) {
      throw at < text.length()
          ? error(at, "expected ) or one of + - * / ^ here.")
          : error(opened, "this bracket is never closed. Add a ).");
    }
  }

  private boolean take(String token) {
    boolean found = text.startsWith(token, skipSpaces());
    at += found ? token.length() : 0;
    return found;
  }

  private boolean take(Pattern token) {
    Matcher matcher = token.matcher(text).region(at, text.length());
    boolean found = matcher.lookingAt();
    at = found ? matcher.end() : at;
    return found;
  }

  private int skipSpaces() {
    while (at < text.length() && text.charAt(at) == ' ') {
      at++;
    }
    return at;
  }

  private InputException error(int index, String problem) {
    int from = Math.max(0, index - 50);
    String excerpt = Documents.printable(text.substring(from, Math.min(text.length(), index + 30)));
    return place.error(problem + "\n    " + excerpt + "\n    " + " ".repeat(index - from) + "^");
  }
}
