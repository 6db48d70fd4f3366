package org.feedpilot.engine.equation;

/** All that an equation can do. A unary operation ignores its second operand. */
enum Operation {
  CONSTANT,
  INPUT,
  ADD,
  SUBTRACT,
  MULTIPLY,
  DIVIDE,
  POW,
  MIN,
  MAX,
  EXP,
  LOG,
  SQRT,
  ABS,
  TANH,
  SIN,
  COS,
  STEP,
  FINITE;

  boolean isBinary() {
    return switch (this) {
      case ADD, SUBTRACT, MULTIPLY, DIVIDE, POW, MIN, MAX -> true;
      default -> false;
    };
  }

  double apply(double a, double b) {
    return switch (this) {
      case ADD -> a + b;
      case SUBTRACT -> a - b;
      case MULTIPLY -> a * b;
      case DIVIDE -> a / b;
      case POW -> Math.pow(a, b);
      case MIN -> Math.min(a, b);
      case MAX -> Math.max(a, b);
      case EXP -> Math.exp(a);
      case LOG -> Math.log(a);
      case SQRT -> Math.sqrt(a);
      case ABS -> Math.abs(a);
      case TANH -> Math.tanh(a);
      case SIN -> Math.sin(a);
      case COS -> Math.cos(a);
      case STEP -> step(a);
      case FINITE -> finite(a);
      case CONSTANT, INPUT -> throw new IllegalStateException(this + " has no operands");
    };
  }

  static double step(double a) {
    return a > 0 ? 1 : 0;
  }

  static double finite(double a) {
    return Double.isFinite(a) ? a : 0;
  }
}
