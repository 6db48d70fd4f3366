package org.feedpilot.engine.model;

/** Is told how far long work has come. It may be called from any thread. */
public interface Progress {
  Progress NONE = (phase, done, total) -> {};

  void report(String phase, int done, int total);
}
