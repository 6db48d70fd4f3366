package org.feedpilot.engine.equation;

import static org.feedpilot.engine.equation.Operation.ADD;
import static org.feedpilot.engine.equation.Operation.CONSTANT;
import static org.feedpilot.engine.equation.Operation.COS;
import static org.feedpilot.engine.equation.Operation.DIVIDE;
import static org.feedpilot.engine.equation.Operation.FINITE;
import static org.feedpilot.engine.equation.Operation.INPUT;
import static org.feedpilot.engine.equation.Operation.LOG;
import static org.feedpilot.engine.equation.Operation.MULTIPLY;
import static org.feedpilot.engine.equation.Operation.POW;
import static org.feedpilot.engine.equation.Operation.SIN;
import static org.feedpilot.engine.equation.Operation.STEP;
import static org.feedpilot.engine.equation.Operation.SUBTRACT;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.feedpilot.engine.document.InputException;

/** Equations as shared terms: what appears twice is computed once. Build it on one thread. */
public final class Graph {
  private static final int MOST_TERMS = 400_000;

  private record TermKey(Operation operation, int left, int right, double number) {}

  private final List<Term> terms = new ArrayList<>();
  private final Map<TermKey, Term> known = new HashMap<>();

  public Term constant(double value) {
    return intern(CONSTANT, -1, -1, value);
  }

  /** The value at this index of a kernel's inputs. */
  public Term input(int index) {
    return intern(INPUT, -1, -1, index);
  }

  public Term add(Term a, Term b) {
    return a.is(0) ? b : b.is(0) ? a : apply(ADD, a, b);
  }

  public Term multiply(Term a, Term b) {
    if (a.is(0) || b.is(0)) {
      return constant(0);
    }
    return a.is(1) ? b : b.is(1) ? a : apply(MULTIPLY, a, b);
  }

  public Term subtract(Term a, Term b) {
    return b.is(0) ? a : apply(SUBTRACT, a, b);
  }

  public Term reciprocal(Term a) {
    return apply(DIVIDE, constant(1), a);
  }

  /** The larger of a term and a floor, which may be minus infinity. */
  public Term atLeast(Term a, double floor) {
    return floor == Double.NEGATIVE_INFINITY ? a : apply(Operation.MAX, a, constant(floor));
  }

  /** These terms again, with other terms in the place of some inputs, by the input's index. */
  public List<Term> substitute(List<Term> originals, Map<Integer, Term> inputs) {
    Term[] copies = new Term[originals.stream().mapToInt(term -> term.id + 1).max().orElse(0)];
    for (int id = 0; id < copies.length; id++) {
      Term term = terms.get(id);
      if (term.left >= 0) {
        copies[id] = apply(term.operation, copies[term.left], copies[term.right]);
      } else {
        copies[id] = term.operation == INPUT ? inputs.getOrDefault((int) term.number, term) : term;
      }
    }
    return originals.stream().map(term -> copies[term.id]).toList();
  }

  /** The index of each input that a term depends on. */
  public IntStream inputsOf(Term of) {
    var reached = new BitSet();
    reached.set(of.id);
    for (int id = of.id; id >= 0; id = reached.previousSetBit(id - 1)) {
      Term term = terms.get(id);
      if (term.left >= 0) {
        reached.set(term.left);
        reached.set(term.right);
      }
    }
    return reached.stream()
        .mapToObj(terms::get)
        .filter(term -> term.operation == INPUT)
        .mapToInt(term -> (int) term.number);
  }

  /** A separate graph with the same terms, to build on without disturbing this one. */
  public Graph copy() {
    var copy = new Graph();
    copy.terms.addAll(terms);
    copy.known.putAll(known);
    return copy;
  }

  Term term(int id) {
    return terms.get(id);
  }

  Term negate(Term a) {
    return multiply(constant(-1), a);
  }

  Term apply(Operation operation, Term a) {
    return apply(operation, a, a);
  }

  Term apply(Operation operation, Term a, Term b) {
    if (a.operation == CONSTANT && b.operation == CONSTANT) {
      return constant(operation.apply(a.number, b.number));
    }
    if (operation == POW && (b.is(1) || b.is(2))) {
      return b.is(1) ? a : multiply(a, a);
    }
    return intern(operation, a.id, b.id, 0);
  }

  /**
   * The exact derivative of a term by each of the first {@code inputs} inputs. Where one does not
   * exist, as for a square root at zero, it evaluates to 0.
   */
  public List<Term> gradient(Term of, int inputs) {
    Term[] adjoints = new Term[of.id + 1];
    Term[] gradient = new Term[inputs];
    Arrays.fill(adjoints, constant(0));
    Arrays.fill(gradient, constant(0));
    adjoints[of.id] = constant(1);
    for (int id = of.id; id >= 0; id--) {
      Term term = terms.get(id);
      if (term.operation == INPUT && term.number < inputs) {
        gradient[(int) term.number] = apply(FINITE, adjoints[id]);
      } else if (term.left >= 0 && !adjoints[id].is(0)) {
        adjoints[term.left] = add(adjoints[term.left], multiply(adjoints[id], byLeft(term)));
        adjoints[term.right] = add(adjoints[term.right], multiply(adjoints[id], byRight(term)));
      }
    }
    return List.of(gradient);
  }

  private Term byLeft(Term term) {
    Term a = terms.get(term.left);
    Term b = terms.get(term.right);
    Term one = constant(1);
    return switch (term.operation) {
      case ADD, SUBTRACT, FINITE -> one;
      case MULTIPLY -> b;
      case DIVIDE -> reciprocal(b);
      case POW -> multiply(b, apply(POW, a, apply(SUBTRACT, b, one)));
      case MIN, MAX -> apply(SUBTRACT, one, byRight(term));
      case EXP -> term;
      case LOG -> reciprocal(a);
      case SQRT -> apply(DIVIDE, constant(0.5), term);
      case ABS -> apply(SUBTRACT, apply(STEP, a), apply(STEP, negate(a)));
      case TANH -> apply(SUBTRACT, one, multiply(term, term));
      case SIN -> apply(COS, a);
      case COS -> negate(apply(SIN, a));
      case STEP, CONSTANT, INPUT -> constant(0);
    };
  }

  private Term byRight(Term term) {
    Term a = terms.get(term.left);
    Term b = terms.get(term.right);
    return switch (term.operation) {
      case ADD -> constant(1);
      case SUBTRACT -> constant(-1);
      case MULTIPLY -> a;
      case DIVIDE -> negate(multiply(term, byLeft(term)));
      case POW -> multiply(term, apply(LOG, a));
      case MIN -> apply(STEP, apply(SUBTRACT, a, b));
      case MAX -> apply(STEP, apply(SUBTRACT, b, a));
      default -> constant(0);
    };
  }

  /** A kernel that computes these terms. */
  public Kernel compile(List<Term> outputs) {
    return compile(outputs, 0);
  }

  /** The same, for repeated use in which only the inputs from this index on vary. */
  public Kernel compile(List<Term> outputs, int firstVarying) {
    return Compiler.compile(terms, outputs, firstVarying);
  }

  private Term intern(Operation operation, int left, int right, double number) {
    return known.computeIfAbsent(
        new TermKey(operation, left, right, number),
        key -> {
          if (terms.size() == MOST_TERMS) {
            throw new InputException(
                "The equations and their derivatives pass "
                    + MOST_TERMS
                    + " operations. Use fewer states, or shorter equations.");
          }
          terms.add(new Term(terms.size(), operation, left, right, number));
          return terms.get(terms.size() - 1);
        });
  }
}
