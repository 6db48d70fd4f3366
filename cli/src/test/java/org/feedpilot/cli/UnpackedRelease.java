package org.feedpilot.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A release archive, unpacked under a path with a space.
 *
 * @param java the variables that say where its launcher may look for Java
 */
record UnpackedRelease(Path home, Map<String, String> java) {
  /** The archive for any system, on the runtime of the tests. */
  static UnpackedRelease ofZip(Path archive, Path folder) throws Exception {
    Path home = unpack(folder, "unzip", "-q", archive.toString(), "-d");
    return new UnpackedRelease(home, Map.of("JAVA_HOME", System.getProperty("java.home")));
  }

  /** The archive with its own runtime, and with no program at all on the path. */
  static UnpackedRelease ofTar(Path archive, Path folder) throws Exception {
    Path home = unpack(folder, "tar", "-xzf", archive.toString(), "-C");
    Path empty = Files.createTempDirectory(folder, "path");
    return new UnpackedRelease(home, Map.of("PATH", empty.toString()));
  }

  private static Path unpack(Path folder, String... command) throws Exception {
    Path place = Files.createTempDirectory(folder, "pilot plant");
    var program = new ProcessBuilder(command);
    program.command().add(place.toString());
    try (var unpacking = new CliProcess(folder, program)) {
      unpacking.result();
    }
    try (Stream<Path> unpacked = Files.list(place)) {
      return unpacked.findFirst().orElseThrow();
    }
  }

  UnpackedRelease on(Path runtime) {
    return new UnpackedRelease(home, Map.of("JAVA_HOME", runtime.toString()));
  }

  /** Starts its launcher in a working directory, which also takes the logs. */
  CliProcess start(Path folder, Map<String, String> variables, List<String> arguments)
      throws IOException {
    var command = new ArrayList<>(List.of(home.resolve("bin/feedpilot").toString()));
    command.addAll(arguments);
    var program = new ProcessBuilder(command).directory(folder.toFile());
    program.environment().remove("JAVA_HOME");
    program.environment().putAll(java);
    program.environment().putAll(variables);
    return new CliProcess(folder, program);
  }
}
