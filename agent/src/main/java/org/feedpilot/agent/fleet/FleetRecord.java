package org.feedpilot.agent.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.feedpilot.agent.journal.DatedEntry;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.connectors.kafka.FleetLog;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;

/**
 * A record of the fleet's topic: one line of JSON, and then any bytes. These keys are its format.
 */
sealed interface FleetRecord {
  int FORMAT = 1;

  /** Empty if it is nothing that an agent wrote. */
  static Optional<FleetRecord> decode(byte[] value) {
    int end = 0;
    while (end < value.length && value[end] != '\n') {
      end++;
    }
    if (end == value.length) {
      return Optional.empty();
    }
    try {
      Node head = Node.parseJson(new String(value, 0, end, UTF_8), "the fleet's record");
      if (head.find("release").isPresent()) {
        return Optional.of(Announcement.read(head));
      } else if (head.get("format").integer() > FORMAT) {
        return Optional.of(new OfNewerRelease());
      }
      return Optional.of(
          new Part(
              Claim.read(head),
              head.get("released").flag(),
              head.get("part").integer(),
              head.get("parts").integer(),
              Arrays.copyOfRange(value, end + 1, value.length)));
    } catch (InputException e) {
      return Optional.empty();
    }
  }

  private static byte[] framed(Map<String, Object> head, byte[] bytes) {
    head.put("format", FORMAT);
    byte[] line = (Json.line(head) + "\n").getBytes(UTF_8);
    return ByteBuffer.allocate(line.length + bytes.length).put(line).put(bytes).array();
  }

  /**
   * A piece of a leaseholder's entries. The pieces count together or not at all, and renew its
   * lease.
   *
   * @param released whether it gives the partition up with these
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Part(Claim claim, boolean released, int index, int count, byte[] bytes)
      implements FleetRecord {
    static List<Part> of(Claim claim, boolean released, List<DatedEntry> entries) {
      byte[] all = EntryCodec.write(entries);
      int size = FleetLog.MAX_RECORD_BYTES;
      int count = all.length / size + 1;
      return IntStream.range(0, count)
          .mapToObj(
              i ->
                  new Part(
                      claim,
                      released,
                      i,
                      count,
                      Arrays.copyOfRange(all, i * size, Math.min(all.length, (i + 1) * size))))
          .toList();
    }

    byte[] encode() {
      Map<String, Object> head = claim.fields();
      head.putAll(Map.of("released", released, "part", index, "parts", count));
      return framed(head, bytes);
    }
  }

  /**
   * A member says that it is there, and what it runs. Later formats may only add keys to this.
   *
   * @param console its address, or empty
   * @param files a hash of each thing on which members must agree
   */
  record Announcement(
      String member, String console, MemberRole role, String release, Map<String, String> files)
      implements FleetRecord {
    private static Announcement read(Node head) {
      Map<String, String> files = new TreeMap<>();
      head.entries("files").forEach((what, hash) -> files.put(what, hash.text()));
      return new Announcement(
          head.get("member").text(),
          JsonValues.text(head.get("console")),
          head.get("role").choice(MemberRole.class),
          head.get("release").text(),
          files);
    }

    byte[] encode() {
      var head = new LinkedHashMap<String, Object>();
      head.put("member", member);
      head.put("console", console);
      head.put("role", JsonValues.label(role));
      head.put("release", release);
      head.put("files", files);
      return framed(head, new byte[0]);
    }
  }

  /** Entries that this release cannot read. */
  record OfNewerRelease() implements FleetRecord {}
}
