package org.feedpilot.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import org.feedpilot.engine.batch.BatchTable;
import org.feedpilot.engine.policy.PolicyFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LibraryExampleTest {
  @Test
  void theManualsExampleCompilesAgainstTheEngineAloneAndRuns(@TempDir Path folder)
      throws Exception {
    String page = Files.readString(Path.of("docs/library.md"));
    int start = page.indexOf("```java") + "```java".length();
    compileAndRun(page.substring(start, page.indexOf("```", start)), folder);
  }

  /** The kept copy is never edited. */
  @Test
  void theFirstReleasesExampleCompilesAndRuns(@TempDir Path folder) throws Exception {
    compileAndRun(Files.readString(Toy.FILE.resolveSibling("release-0.1.0/Example.java")), folder);
  }

  private static void compileAndRun(String program, Path folder) throws Exception {
    Path source = Files.writeString(folder.resolve("Example.java"), program);
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", source.toString()))
        .isZero();

    Path batches =
        Files.writeString(
            folder.resolve("batches.csv"),
            BatchTable.text(Toy.process(), Toy.batches(Toy.process(), 2, 0.05, 1)));
    Path policy = folder.resolve("policy.json");
    try (var loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      Object arguments = new String[] {Toy.FILE.toString(), batches.toString(), policy.toString()};
      loader.loadClass("Example").getMethod("main", String[].class).invoke(null, arguments);
    }
    assertThat(PolicyFile.read(policy, Toy.process()).provenance().batches())
        .containsExactly("b0", "b1");
  }
}
