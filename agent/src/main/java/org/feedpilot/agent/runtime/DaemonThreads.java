package org.feedpilot.agent.runtime;

import java.util.concurrent.ThreadFactory;

/** Makes threads of one name that do not keep the program from ending. */
public record DaemonThreads(String name) implements ThreadFactory {
  @Override
  public Thread newThread(Runnable work) {
    var thread = new Thread(work, name);
    thread.setDaemon(true);
    return thread;
  }
}
