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
 * @param substances by state, whether it may be an amount of a substance, unlike a pH or a
 *     temperature
 * @param diluted by state, whether it is a concentration, which a dose's volume dilutes
 */
public record Balance(
    int cells,
    double[][] contents,
    Map<String, Series> conditions,
    boolean[] substances,
    boolean[] diluted) {
  /** The name under which a batch may have its own value of a feed's content. */
  public static String contentName(State state, Action feed) {
    return state.name() + "_in_" + feed.name();
  }

  /** Whether any feed holds this state. */
  public boolean isFed(int state) {
    return Arrays.stream(contents).anyMatch(feed -> feed[state] > 0);
  }

  /** Whether this action brings any state. */
  public boolean isFeed(int action) {
    return Arrays.stream(contents[action]).anyMatch(content -> content > 0);
  }
}
