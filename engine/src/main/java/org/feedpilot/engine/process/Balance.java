package org.feedpilot.engine.process;

import java.util.Arrays;
import java.util.Map;
import org.feedpilot.engine.series.Series;

/**
 * What a user knows of a culture without knowing its kinetics.
 *
 * @param cells the index of the state that does the work
 * @param contents by action, then state: the feed's concentration of that state. An action that
 *     does not fill a vessel brings this amount for each of its units, and with no vessel it raises
 *     the state by this much
 * @param conditions what the user changes at known times, by name. Each value holds until the next
 */
public record Balance(int cells, double[][] contents, Map<String, Series> conditions) {
  /** Whether any feed holds this state. */
  public boolean isFed(int state) {
    return Arrays.stream(contents).anyMatch(feed -> feed[state] > 0);
  }

  /** Whether this action brings any state. */
  public boolean isFeed(int action) {
    return Arrays.stream(contents[action]).anyMatch(content -> content > 0);
  }
}
