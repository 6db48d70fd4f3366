package org.feedpilot.connectors.kafka.format;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PayloadTest {
  @Test
  void timesAreReadAsTheLibraryReadsThem() throws Exception {
    var random = new Random(2);
    for (int i = 0; i < 500; i++) {
      String whole = Instant.ofEpochSecond(random.nextInt(Integer.MAX_VALUE)).toString();
      String fraction = ("." + (1_000_000_000 + random.nextInt(1_000_000_000))).replace(".1", ".");
      String text =
          whole.replace("Z", (i % 10 == 0 ? "" : fraction.substring(0, 1 + i % 10)) + "Z");
      var message = Payload.parse(Payload.bytes(Map.of("time", text)));
      assertThat(Payload.time(message, "time", Instant.EPOCH)).isEqualTo(Instant.parse(text));
    }
  }
}
