package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Node;

/** One command, run in this JVM. An argument that is an array stands for its elements. */
record Invocation(int exit, String out, String err) {
  static Invocation of(Object... arguments) {
    var out = new StringWriter();
    var err = new StringWriter();
    String[] words = Stream.of(arguments).flatMap(Invocation::words).toArray(String[]::new);
    return new Invocation(
        Feedpilot.run(new PrintWriter(out), new PrintWriter(err), words),
        out.toString(),
        err.toString());
  }

  private static Stream<String> words(Object argument) {
    return argument instanceof Object[] array
        ? Stream.of(array).flatMap(Invocation::words)
        : Stream.of(argument.toString());
  }

  /** Asserts success, and returns stdout. */
  String result() {
    assertThat(exit).as(err).isZero();
    return out;
  }

  Node json() {
    return Node.parseJson(result(), "the output");
  }

  void assertFails(int status, String message) {
    assertThat(err).contains(message);
    assertThat(exit).as(err).isEqualTo(status);
  }
}
