package org.feedpilot.cli.terminal;

import java.nio.file.Path;

/**
 * Where Feedpilot's own files are. The launcher sets this; the default is the working directory.
 */
public final class Installation {
  private Installation() {}

  /** A shipped file, by its path below {@code config}. */
  public static Path config(String name) {
    return Path.of(System.getProperty("feedpilot.home", ""), "config", name);
  }
}
