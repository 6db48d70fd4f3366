package org.feedpilot.agent.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.feedpilot.connectors.Signal.BatchState.RUNNING;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.feedpilot.agent.control.Effect;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.TankProcess;
import org.feedpilot.agent.runtime.Observer;
import org.feedpilot.agent.runtime.Reactor;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** It prints what the stall costs a decision, and asserts only that every decision is made. */
@Tag("slow")
class StalledBrowserTest {
  private static final int BROWSERS = 40;
  private static final int ROUNDS = 4;
  private static final int BATCHES = 10;

  private final BlockingQueue<Double> decided = new LinkedBlockingQueue<>();
  private ConsoleFixture fixture;
  private int batch;

  @Test
  void controlGoesOnWhileBrowsersStopReading(@TempDir Path store) throws Exception {
    fixture = new ConsoleFixture(store, Mode.AUTOMATIC, "");
    fixture.agent.observe(
        new Observer() {
          @Override
          public void recorded(Reactor reactor, Effect effect) {
            if (effect instanceof Effect.Decided it) {
              decided.add(it.decision().hours());
            }
          }
        });
    List<Double> alone = new ArrayList<>();
    List<Double> stalled = new ArrayList<>();
    try {
      decide(new ArrayList<>());
      for (int round = 0; round < ROUNDS; round++) {
        decide(alone);
        List<Socket> browsers = stall();
        decide(stalled);
        for (Socket browser : browsers) {
          browser.close();
        }
        ConsoleFixture.until(() -> blockedWriters() == 0);
        assertThat(fixture.get("/health/live").status()).isEqualTo(200);
      }
    } finally {
      fixture.close();
    }
    System.out.println("Reading to setpoint, no browser: " + summary(alone));
    System.out.println("With " + BROWSERS + " stalled browsers: " + summary(stalled));
  }

  /** Each asks for far more than its socket holds, and reads none of it. */
  private List<Socket> stall() throws IOException {
    String request = "GET /uplot/uPlot.esm.js HTTP/1.1\r\nHost: localhost\r\n\r\n";
    String trend =
        "GET " + ConsoleFixture.REACTOR + "/batches/latest HTTP/1.1\r\nHost: localhost\r\n\r\n";
    List<Socket> browsers = new ArrayList<>();
    for (int i = 0; i < BROWSERS; i++) {
      browsers.add(fixture.connect());
      browsers.get(i).getOutputStream().write((trend + request.repeat(100)).getBytes(UTF_8));
    }
    ConsoleFixture.until(() -> blockedWriters() >= 25);
    return browsers;
  }

  static long blockedWriters() {
    return Thread.getAllStackTraces().entrySet().stream()
        .filter(thread -> thread.getKey().getState() == Thread.State.WAITING)
        .filter(thread -> List.of(thread.getValue()).toString().contains("HttpOutput"))
        .count();
  }

  private void decide(List<Double> millis) throws InterruptedException {
    for (int i = 0; i < BATCHES; i++) {
      String id = "b" + ++batch;
      for (int hour = 0; hour < 20; hour++) {
        long began = System.nanoTime();
        fixture.deliver(TankProcess.frame(id, RUNNING, hour));
        Double at;
        do {
          at = decided.poll(1, MINUTES);
          assertThat(at).isNotNull();
        } while (at != hour);
        millis.add((System.nanoTime() - began) / 1e6);
        assertThat(fixture.setpoints).anyMatch(sent -> sent.batch().equals(id));
        fixture.setpoints.clear();
      }
    }
  }

  private static String summary(List<Double> millis) {
    List<Double> sorted = millis.stream().sorted().toList();
    int n = sorted.size();
    return String.format(
        Locale.ROOT,
        "median %.2f ms, 99th percentile %.2f ms, of %d",
        sorted.get(n / 2),
        sorted.get(n * 99 / 100),
        n);
  }
}
