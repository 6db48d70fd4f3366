package org.feedpilot.cli;

import java.nio.file.Path;

/** Where Feedpilot's own files are. The launcher says; without it they are looked for from here. */
final class Installation {
  private Installation() {}

  /** A shipped file, by its path below {@code config}. */
  static Path config(String name) {
    return Path.of(System.getProperty("feedpilot.home", ""), "config", name);
  }
}
