package org.feedpilot.sandbox.plant;

import java.util.Locale;
import java.util.function.Consumer;
import org.feedpilot.engine.document.Numbers;

/** Logs each change of one reactor's batch state, link and watchdog. */
public final class PlantEventLog implements Consumer<PlantSnapshot> {
  private final Consumer<String> lines;
  private String logged = "idle";

  public PlantEventLog(Consumer<String> lines) {
    this.lines = lines;
  }

  @Override
  public void accept(PlantSnapshot now) {
    String link =
        switch (now.link()) {
          case UP -> "";
          case LOST -> ", link lost";
          case RESTARTING -> ", server restarting";
        };
    String watchdog = now.fallback() ? ", on the plant's fallback: the agent fell silent" : "";
    String state = now.phase().name().toLowerCase(Locale.ROOT) + link + watchdog;
    if (!state.equals(logged)) {
      logged = state;
      lines.accept(now.batch() + " at " + Numbers.text(now.hours(), 4) + " h: " + state);
    }
  }
}
