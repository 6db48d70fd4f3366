package org.feedpilot.engine.equation;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.stream.Collectors;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;

/** Rewrites equations without the parts that some known values make trivial. */
public final class Simplifier {
  private static final int DIGITS = 6;

  /** How tightly each form binds. */
  private static final int SUM = 0;

  private static final int PRODUCT = 1;
  private static final int POWER = 2;
  private static final int ATOM = 3;

  private final Scope scope = new Scope();
  private final Graph graph = scope.graph;
  private final List<String> names = new ArrayList<>();

  /** The names that an equation uses, those of functions too. */
  public static Set<String> namesIn(String equation) {
    return Scope.NAME
        .matcher(equation)
        .results()
        .map(MatchResult::group)
        .collect(Collectors.toSet());
  }

  /** A name that stays in the equations. */
  public void keep(String name) {
    scope.input(name, names.size());
    names.add(name);
  }

  /** A name that is replaced by its value. */
  public void fix(String name, double value) {
    scope.symbols.put(name, graph.constant(value));
  }

  /** Simplifies an equation, and names it. If it comes to a number, later ones get the number. */
  public String define(String name, Node equation) {
    Term term = simplified(scope.parse(equation));
    if (term.operation == Operation.CONSTANT) {
      fix(name, term.number);
    } else {
      keep(name);
    }
    return text(term, SUM);
  }

  public String simplify(Node equation) {
    return text(simplified(scope.parse(equation)), SUM);
  }

  private Term simplified(Term term) {
    if (term.left < 0) {
      return term.operation == Operation.CONSTANT
          ? graph.constant(Numbers.round(term.number, DIGITS))
          : term;
    }
    Term a = simplified(graph.term(term.left));
    Term b = simplified(graph.term(term.right));
    Term result =
        switch (term.operation) {
          case ADD -> graph.add(a, b);
          case SUBTRACT -> a.is(0) ? graph.negate(b) : graph.subtract(a, b);
          case MULTIPLY -> graph.multiply(a, b);
          case DIVIDE ->
              a.is(0) || b.is(1)
                  ? a
                  : a.id == b.id ? graph.constant(1) : graph.apply(term.operation, a, b);
          default -> graph.apply(term.operation, a, b);
        };
    return result.left < 0 ? simplified(result) : result;
  }

  /** In brackets, if it binds less tightly than this. */
  private String text(Term term, int least) {
    if (term.operation == Operation.INPUT) {
      return names.get((int) term.number);
    }
    if (term.operation == Operation.CONSTANT) {
      return bracketed(Numbers.text(term.number), term.number < 0 ? SUM : ATOM, least);
    }
    Term a = graph.term(term.left);
    Term b = graph.term(term.right);
    return switch (term.operation) {
      case ADD -> bracketed(text(a, SUM) + " + " + text(b, SUM), SUM, least).replace("+ -", "- ");
      case SUBTRACT -> bracketed(text(a, SUM) + " - " + text(b, PRODUCT), SUM, least);
      case MULTIPLY ->
          a.id == b.id
              ? bracketed(text(a, ATOM) + "^2", POWER, least)
              : bracketed(
                  (a.is(-1) ? "-" : text(a, PRODUCT) + " * ") + text(b, PRODUCT), PRODUCT, least);
      case DIVIDE -> bracketed(text(a, PRODUCT) + " / " + text(b, POWER), PRODUCT, least);
      default ->
          term.operation.name().toLowerCase(Locale.ROOT)
              + ("(" + text(a, SUM) + (term.operation.isBinary() ? ", " + text(b, SUM) : "") + ")");
    };
  }

  private static String bracketed(String text, int binding, int least) {
    return binding < least ? "(" + text + ")" : text;
  }
}
