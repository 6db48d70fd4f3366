package org.feedpilot.cli;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;

/** One command, run in this JVM. */
record Invocation(int exit, String out, String err) {
  static Invocation of(Object... arguments) {
    var out = new StringWriter();
    var err = new StringWriter();
    String[] words = Stream.of(arguments).map(Object::toString).toArray(String[]::new);
    return new Invocation(
        Feedpilot.run(new PrintWriter(out), new PrintWriter(err), words),
        out.toString(),
        err.toString());
  }
}
