package org.feedpilot.agent.refit;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.agent.runtime.DaemonThreads;

/** A process for training, with a heap limit and low priority. It ends when its parent does. */
public final class ChildJvm {
  /** What -XX:+ExitOnOutOfMemoryError exits with. */
  public static final int OUT_OF_MEMORY = 3;

  private ChildJvm() {}

  /** Prepares to run a main class, which must call {@link #bindToParent}. */
  public static ProcessBuilder builder(
      Class<?> main, List<String> arguments, int memoryMb, int cores) {
    List<String> command = new ArrayList<>();
    Stream.of("/usr/bin/nice", "/bin/nice")
        .filter(nice -> Files.isExecutable(Path.of(nice)))
        .findFirst()
        .ifPresent(nice -> command.addAll(List.of(nice, "-n", "10")));
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("-Xmx" + memoryMb + "m");
    command.add("-XX:+ExitOnOutOfMemoryError");
    command.add("-XX:+UseSerialGC");
    command.add("-XX:ActiveProcessorCount=" + cores);
    command.add("--enable-native-access=ALL-UNNAMED");
    // SQLite's driver unpacks itself, and must do so wherever the agent's could.
    Stream.of("java.io.tmpdir", "org.sqlite.tmpdir")
        .filter(name -> System.getProperty(name) != null)
        .forEach(name -> command.add("-D" + name + "=" + System.getProperty(name)));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(arguments);
    var builder = new ProcessBuilder(command);
    // These are meant for the parent: its heap, its collector, its debugger's port.
    List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")
        .forEach(builder.environment()::remove);
    return builder;
  }

  /**
   * Called in the child. Its input is a pipe that only the parent holds, and the system closes that
   * however the parent ends.
   */
  public static void bindToParent() {
    new DaemonThreads("parent").newThread(ChildJvm::haltWithParent).start();
    try {
      // If the machine runs out of memory, Linux is to kill this process and not the agent.
      Files.writeString(Path.of("/proc/self/oom_score_adj"), "1000");
    } catch (IOException e) {
      // Other systems have no such setting.
    }
  }

  private static void haltWithParent() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      // A broken pipe means the same as a closed one.
    }
    Runtime.getRuntime().halt(1);
  }
}
