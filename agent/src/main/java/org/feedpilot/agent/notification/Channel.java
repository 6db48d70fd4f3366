package org.feedpilot.agent.notification;

import java.io.IOException;

/** A way to reach people. Neither its name nor its failures show a secret. */
interface Channel {
  /** For a sentence, as in "webhook to chat.example". */
  String name();

  /** Makes one attempt, within a time limit. */
  void send(Digest digest) throws IOException, InterruptedException;
}
