package org.feedpilot.agent.notification;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import org.feedpilot.agent.notification.Notification.Topic;
import org.junit.jupiter.api.Test;

class ChannelQueueTest {
  private static ChannelQueue queue(WebhookServer hook, Duration pause) {
    return new ChannelQueue(
        new WebhookChannel(URI.create(hook.url()), Optional.empty()), pause, outcome -> {});
  }

  @Test
  void aFloodIsOneDigestThatKeepsTheNewestAndLeadsWithTheMostUrgent() throws IOException {
    try (var hook = new WebhookServer();
        var queue = queue(hook, Duration.ofMillis(1))) {
      int count = ChannelQueue.CAPACITY + 5;
      for (int i = 1; i < count; i++) {
        queue.add(Notification.of(Topic.BATCH, "r" + i, "b" + i, "Ended."));
      }
      queue.add(Notification.of(Topic.ALARM, "r0", "link", "Unplugged."));
      queue.start();
      await().atMost(Duration.ofMinutes(1)).until(() -> !hook.accepted.isEmpty());

      assertThat(hook.accepted).hasSize(1);
      assertThat(hook.heard())
          .hasSize(ChannelQueue.CAPACITY)
          .startsWith("batch b6")
          .endsWith("alarm link");
      assertThat(hook.accepted.element().get("dropped").integer()).isEqualTo(5);
      assertThat(hook.accepted.element().get("text").text())
          .isEqualTo("r0: Unplugged. (and " + (count - 1) + " more)");
    }
  }

  @Test
  void closingSendsWhatWaitsWithoutItsPause() throws IOException {
    try (var hook = new WebhookServer()) {
      try (var queue = queue(hook, Duration.ofHours(1))) {
        queue.start();
        queue.add(Notification.of(Topic.BATCH, "r0", "b1", "Ended."));
      }
      await().atMost(Duration.ofMinutes(1)).until(() -> !hook.accepted.isEmpty());
      assertThat(hook.heard()).containsExactly("batch b1");
    }
  }
}
