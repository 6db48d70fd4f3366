package org.feedpilot.agent.refit;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.feedpilot.engine.document.InputException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The store's folders, and the file locks that an agent and the commands beside it share. */
final class StoreFolders {
  private static final Logger LOG = LoggerFactory.getLogger(StoreFolders.class);

  /** A file lock belongs to the whole process, so its threads queue here first. */
  private static final Map<Path, ReentrantLock> QUEUES = new ConcurrentHashMap<>();

  /** An operation on files. */
  interface FileOperation<T> {
    T run() throws IOException, InterruptedException;
  }

  private StoreFolders() {}

  /** Waits for the lock, and does the work. The system frees the lock however a process ends. */
  static <T> T withLock(Path folder, String lock, FileOperation<T> work) {
    try {
      Path file = Files.createDirectories(folder).toRealPath().resolve(lock);
      ReentrantLock queue = QUEUES.computeIfAbsent(file, unused -> new ReentrantLock());
      queue.lockInterruptibly();
      try (FileChannel channel = FileChannel.open(file, CREATE, WRITE)) {
        channel.lock();
        return work.run();
      } finally {
        queue.unlock();
      }
    } catch (IOException e) {
      throw unusable(folder, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("The work was stopped before its end.", e);
    }
  }

  /** The names in a folder, which need not exist. */
  static List<String> names(Path folder) {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> paths = Files.list(folder)) {
      return paths.map(path -> String.valueOf(path.getFileName())).toList();
    } catch (IOException e) {
      throw unusable(folder, e);
    }
  }

  /** Makes a folder for plain files, or clears it of them. */
  static Path emptied(Path folder) throws IOException {
    for (String name : names(Files.createDirectories(folder))) {
      Files.delete(folder.resolve(name));
    }
    return folder;
  }

  /** Renames a file or folder that is in the way, so that it is kept as evidence. */
  static void setAside(Path path, String why) throws IOException {
    Path kept = path.resolveSibling(path.getFileName() + ".kept");
    for (int copy = 2; Files.exists(kept); copy++) {
      kept = path.resolveSibling(path.getFileName() + ".kept-" + copy);
    }
    Files.move(path, kept);
    LOG.warn("{} is kept as {}: {}.", path, kept.getFileName(), why);
  }

  static InputException unusable(Path folder, IOException cause) {
    String problem = folder + ": the policy store cannot be used (" + cause + ").";
    return new InputException(problem + " Check its permissions and space.", cause);
  }
}
