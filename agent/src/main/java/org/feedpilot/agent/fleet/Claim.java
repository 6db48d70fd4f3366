package org.feedpilot.agent.fleet;

import java.util.LinkedHashMap;
import java.util.Map;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.engine.document.Node;

/**
 * A member's claim to a partition, which each of its records repeats.
 *
 * @param term orders the claims. It follows the offset that the member had read, so a member that
 *     is behind, as after a freeze, cannot outbid one that it has not heard of
 * @param epoch for the plant. It is the wall clock's, as for a single agent, and readers raise it
 *     above every earlier claim's
 * @param member its name, then a slash and what tells this process from any other
 */
record Claim(long term, long epoch, String member) {
  static final Claim NONE = new Claim(0, 0, "");

  static Claim read(Node node) {
    return new Claim(
        (long) node.get("term").number(),
        (long) node.get("epoch").number(),
        JsonValues.text(node.get("member")));
  }

  Map<String, Object> fields() {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("term", term);
    fields.put("epoch", epoch);
    fields.put("member", member);
    return fields;
  }

  /** Whether it is the same claim, whose epoch may have been raised since. */
  boolean is(Claim other) {
    return term == other.term && member.equals(other.member);
  }

  Claim withEpochAtLeast(long least) {
    return new Claim(term, Math.max(epoch, least), member);
  }

  static String nameOf(String member) {
    return member.replaceFirst("/[^/]*$", "");
  }
}
