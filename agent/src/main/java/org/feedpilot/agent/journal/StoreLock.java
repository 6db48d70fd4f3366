package org.feedpilot.agent.journal;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps a second agent out of a store. The system frees the lock however its process ends. */
record StoreLock(Path folder, FileChannel channel) implements AutoCloseable {
  /**
   * Closing any channel to a file frees all this process's locks on it, so a second attempt must
   * not open one.
   */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  static StoreLock take(Path store) {
    try {
      Path folder =
          (Files.isDirectory(store) ? store : Files.createDirectories(store)).toRealPath();
      if (!HELD.add(folder)) {
        throw inUse(store);
      }
      try {
        return lock(store, folder);
      } catch (IOException | RuntimeException e) {
        HELD.remove(folder);
        throw e;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(
          store + ": the store cannot be written (" + e + "). Check its permissions and space.", e);
    }
  }

  private static StoreLock lock(Path store, Path folder) throws IOException {
    FileChannel channel = FileChannel.open(folder.resolve("agent.lock"), CREATE, WRITE);
    if (channel.tryLock() == null) {
      channel.close();
      throw inUse(store);
    }
    return new StoreLock(folder, channel);
  }

  private static IllegalStateException inUse(Path store) {
    return new IllegalStateException(
        store + ": another agent is using this store. Stop it, or give this one its own store.");
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      HELD.remove(folder);
    }
  }
}
