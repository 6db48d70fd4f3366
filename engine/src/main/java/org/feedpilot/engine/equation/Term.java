package org.feedpilot.engine.equation;

/** One node of a {@link Graph}. Its operands always have lower ids. */
public final class Term {
  final int id;
  final Operation operation;
  final int left;
  final int right;

  /** A constant's value, or an input's index. */
  final double number;

  Term(int id, Operation operation, int left, int right, double number) {
    this.id = id;
    this.operation = operation;
    this.left = left;
    this.right = right;
    this.number = number;
  }

  boolean is(double constant) {
    return operation == Operation.CONSTANT && number == constant;
  }

  /** Whether this is zero whatever the inputs. */
  public boolean isZero() {
    return is(0);
  }
}
