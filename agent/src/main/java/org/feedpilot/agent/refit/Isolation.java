package org.feedpilot.agent.refit;

/** Where refits train. */
public enum Isolation {
  /** In a process of their own, with a heap limit, a deadline and low priority. */
  CHILD_PROCESS,
  /** In the caller's process, with none of those. For studies, which need a warm JIT. */
  NONE
}
