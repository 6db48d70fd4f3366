package org.feedpilot.engine.equation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EquationTest {
  /** An equation's text, and the same in plain Java. */
  private record Expression(String text, DoubleBinaryOperator value) {
    double at(double x, double y) {
      return value.applyAsDouble(x, y);
    }
  }

  /** The value, then the derivatives by x and y. */
  private static double[] evaluate(String text, double x, double y) {
    var scope = new Scope();
    scope.input("x", 0);
    scope.input("y", 1);
    Term term = scope.parse(Node.parseJson(Json.line(text), "test"));
    List<Term> outputs = new ArrayList<>(List.of(term));
    outputs.addAll(scope.graph().gradient(term, 2));
    double[] results = new double[3];
    scope.graph().compile(outputs).evaluate(new double[] {x, y}, results);
    return results;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1/2*x | 1.5",
        "-x^2 | -9",
        "2^y^3 | 256",
        "x - y - 1 | 0",
        "12/x/y | 2",
        "y**-1 | 0.5",
        "2 × x − y | 4",
        "1.5e1 + .5 | 15.5",
        "step(x - y) + step(0) | 1",
        "pow(x, y) | 9",
      })
  void arithmeticIsAsOnPaper(String text, double value) {
    assertThat(evaluate(text, 3, 2)[0]).isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x + yy | unknown symbol \"yy\". Did you mean \"y\"?",
        "expp(x) | Did you mean \"exp\"?",
        "2 x | A product needs its *",
        "x (1 + y) | Add a *",
        "(x + y | never closed",
        "min(x) | takes two arguments",
        "x + | expected a number",
        "System.exit(1) | unknown symbol \"System\"",
      })
  void aWrongEquationIsRefusedWithAPointer(String text, String message) {
    assertThatThrownBy(() -> evaluate(text, 1, 1))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("test line 1", message, "^");
  }

  @Test
  void deepNestingIsRefused() {
    assertThatThrownBy(() -> evaluate("(".repeat(4000) + "x", 1, 1))
        .hasMessageContaining("nested more than 100");
  }

  @Test
  void anEquationLongerThanOneMethodKeepsItsValueAndDerivatives() {
    var text = new StringBuilder("y");
    for (int k = 1; k <= 700; k++) {
      text.append("+x*").append(k);
    }
    assertThat(evaluate(text.toString(), 2, 1)).containsExactly(1 + 700 * 701, 350 * 701, 1);
  }

  @Test
  void aDerivativeThatDoesNotExistIsZero() {
    assertThat(evaluate("sqrt(x) + y", 0, 1)).containsExactly(1, 0, 1);
  }

  @Test
  void randomEquationsMatchJavaAndFiniteDifferences() {
    var random = new Random(1);
    for (int k = 0; k < 300; k++) {
      Expression f = equation(random, 4);
      double x = 0.5 + random.nextDouble();
      double y = 0.5 + random.nextDouble();
      double h = 1e-6;
      double[] expected = {
        f.at(x, y),
        (f.at(x + h, y) - f.at(x - h, y)) / (2 * h),
        (f.at(x, y + h) - f.at(x, y - h)) / (2 * h)
      };
      assertThat(evaluate(f.text(), x, y)).as(f.text()).containsExactly(expected, within(1e-5));
    }
  }

  @Test
  void randomTextIsParsedOrRefusedButNeverCrashes() {
    var random = new Random(2);
    List<String> pieces =
        List.of(
            "x", "y", "1", ".", "e", "(", ")", "+", "-", "*", "/", "^", ",", "min(", " ", "é", "\n",
            "😀");
    int refused = 0;
    for (int k = 0; k < 3000; k++) {
      var text = new StringBuilder();
      random.ints(1 + random.nextInt(6), 0, pieces.size()).forEach(i -> text.append(pieces.get(i)));
      try {
        evaluate(text.toString(), 1, 2);
      } catch (InputException e) {
        assertThat(e).hasMessageStartingWith("test line 1");
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 2999);
  }

  private static Expression equation(Random random, int depth) {
    if (depth == 0) {
      return List.of(
              new Expression("x", (x, y) -> x),
              new Expression("y", (x, y) -> y),
              new Expression("0.7", (x, y) -> 0.7))
          .get(random.nextInt(3));
    }
    record Form(String pattern, DoubleBinaryOperator value) {}
    List<Form> forms =
        List.of(
            new Form("(A + B)", (a, b) -> a + b),
            new Form("(A - B)", (a, b) -> a - b),
            new Form("(A * -B)", (a, b) -> a * -b),
            new Form("(A / (1 + B^2))", (a, b) -> a / (1 + b * b)),
            new Form("((2 + sin(A))^cos(B))", (a, b) -> Math.pow(2 + Math.sin(a), Math.cos(b))),
            new Form("min(A, B + 0.013)", (a, b) -> Math.min(a, b + 0.013)),
            new Form("max(A, abs(B + 0.017))", (a, b) -> Math.max(a, Math.abs(b + 0.017))),
            new Form(
                "(exp(tanh(A)) - log(1 + sqrt(1 + B^2)))",
                (a, b) -> Math.exp(Math.tanh(a)) - Math.log(1 + Math.sqrt(1 + b * b))));
    Form form = forms.get(random.nextInt(forms.size()));
    Expression a = equation(random, depth - 1);
    Expression b = equation(random, depth - 1);
    return new Expression(
        form.pattern().replace("A", a.text()).replace("B", b.text()),
        (x, y) -> form.value().applyAsDouble(a.at(x, y), b.at(x, y)));
  }
}
