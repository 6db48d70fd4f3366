package org.feedpilot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * The launcher in a toy source tree, with stand-ins for Maven and Java that print their arguments.
 */
@DisabledOnOs(OS.WINDOWS)
class LauncherTest {
  private static final Path DIRECTIVES = Path.of("bin/inner-loops.json");

  @TempDir private Path folder;
  private Path home;
  private Path source;

  @BeforeEach
  void layOut() throws IOException {
    home = Files.createDirectories(folder.resolve("my lab")).toRealPath();
    script(home.resolve("bin/feedpilot"), Files.readString(Path.of("bin/feedpilot")));
    Files.createFile(home.resolve("pom.xml"));
    for (String module : List.of("engine", "connectors", "agent", "simulator-sandbox", "cli")) {
      source = Files.createDirectories(home.resolve(module + "/src/main/java")).resolve("A.java");
      Files.createFile(source);
    }
    maven("sleep 0.2; touch cli/target/feedpilot.jar");
    script(folder.resolve("my jdk/bin/java"), "#!/bin/sh\nprintf '%s\\n' \"$@\"\n");
    Files.createSymbolicLink(folder.resolve("first"), Path.of("my lab/bin/feedpilot"));
    Files.createSymbolicLink(folder.resolve("tools/second"), folder.resolve("first"));
  }

  private void maven(String action) throws IOException {
    script(folder.resolve("tools/mvn"), "#!/bin/sh\necho \"maven ran: $*\"\n" + action + "\n");
  }

  private static void script(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    assertThat(Files.writeString(file, text).toFile().setExecutable(true)).isTrue();
  }

  private CliProcess launch(String... arguments) throws IOException {
    return launch(folder.resolve("my jdk"), "-Xmx99m -XX:+UseG1GC", arguments);
  }

  private CliProcess launch(Path jdk, String options, String... arguments) throws IOException {
    var command = new ArrayList<>(List.of(folder.resolve("tools/second").toString()));
    command.addAll(List.of(arguments));
    var program = new ProcessBuilder(command).directory(folder.toFile());
    program.environment().put("PATH", folder.resolve("tools") + ":" + System.getenv("PATH"));
    program.environment().put("JAVA_HOME", jdk.toString());
    program.environment().put("JAVA_OPTS", options);
    return new CliProcess(folder, program);
  }

  /** Launches, then makes the whole tree equally old, so that any later change is newer. */
  private boolean builds() throws Exception {
    try (CliProcess run = launch()) {
      assertThat(run.result()).doesNotContain("maven ran");
      try (Stream<Path> all = Files.walk(home)) {
        for (Path path : all.toList()) {
          Files.setLastModifiedTime(path, FileTime.from(Instant.EPOCH));
        }
      }
      return run.err().contains("maven ran");
    }
  }

  @Test
  void passesArgumentsAndOptionsThroughSymlinksAndSpaces() throws Exception {
    try (CliProcess run = launch("run", "two words", "*")) {
      assertThat(run.result().lines())
          .contains("-Dfeedpilot.home=" + home, "-Xmx99m", home + "/cli/target/feedpilot.jar")
          .endsWith("org.feedpilot.cli.Feedpilot", "run", "two words", "*");
    }
    try (CliProcess demo = launch("demo")) {
      assertThat(demo.result()).as("JAVA_OPTS chooses the collector").doesNotContain("UseSerialGC");
    }
  }

  @Test
  void anArchivesOwnRuntimeComesBeforeJavaHome() throws Exception {
    Files.delete(home.resolve("pom.xml"));
    Path java = home.resolve("runtime/bin/java");
    script(java, "#!/bin/sh\necho its own\n");
    try (CliProcess run = launch("demo")) {
      assertThat(run.result()).isEqualTo("its own\n");
    }

    assertThat(java.toFile().setExecutable(false, false)).isTrue();
    try (CliProcess run = launch("demo")) {
      assertThat(run.awaitExit()).isEqualTo(1);
      assertThat(run.err()).contains(java.toString(), "Unpack the archive again");
    }
  }

  @Test
  void aRealJavaTakesTheDirectivesSilentlyOrSaysWhyItCannotStart() throws Exception {
    Files.delete(home.resolve("pom.xml"));
    Files.copy(DIRECTIVES, home.resolve(DIRECTIVES));
    Path jdk = Path.of(System.getProperty("java.home"));
    // There is no jar, so Java has started if it looks for the program.
    try (CliProcess run = launch(jdk, "", "train")) {
      run.awaitExit();
      assertThat(run.out()).isEmpty();
      assertThat(run.err()).contains("ClassNotFoundException");
    }
    try (CliProcess run = launch(jdk, "-Xmx256", "train")) {
      assertThat(run.awaitExit()).isEqualTo(1);
      assertThat(run.err()).contains("JAVA_OPTS", "Too small maximum heap");
    }
  }

  /** Java ignores a pattern that matches nothing, and training would only be slower. */
  @Test
  void theDirectivesNameCodeThatExists() throws Exception {
    List<MatchResult> patterns =
        Pattern.compile("\"(org/feedpilot/[^.]+)\\.(.+)\"")
            .matcher(Files.readString(DIRECTIVES))
            .results()
            .toList();
    assertThat(patterns).isNotEmpty();
    for (MatchResult pattern : patterns) {
      // A kernel's class is generated, and named after the class that generates it.
      Class<?> type = Class.forName(pattern.group(1).replace("Kernel*", "").replace('/', '.'));
      if (!pattern.group(2).equals("*")) {
        assertThat(type).hasDeclaredMethods(pattern.group(2));
      }
    }
  }

  @Test
  void buildsOnlyWhenASourceWasChangedOrRemoved() throws Exception {
    assertThat(builds()).isTrue();
    Files.createDirectories(home.resolve("cli/src/test/java"));
    assertThat(builds()).isFalse();
    Files.writeString(source, "changed");
    assertThat(builds()).isTrue();
    Files.delete(source);
    assertThat(builds()).isTrue();
  }

  @Test
  void commandsStartedTogetherShareOneBuild() throws Exception {
    try (CliProcess one = launch();
        CliProcess other = launch()) {
      one.result();
      other.result();
      assertThat(one.err() + other.err()).containsOnlyOnce("maven ran");
    }
  }

  @Test
  void aFailedBuildRunsNothingAndIsTriedAgain() throws Exception {
    maven("touch cli/target/feedpilot.jar; exit 1");
    try (CliProcess run = launch()) {
      assertThat(run.awaitExit()).isEqualTo(1);
      assertThat(run.out()).isEmpty();
    }
    maven("touch cli/target/feedpilot.jar");
    assertThat(builds()).isTrue();
  }
}
