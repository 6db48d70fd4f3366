package org.feedpilot.agent.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.journal.DatedEntry;
import org.feedpilot.agent.journal.entry.Entry;

/**
 * Entries as bytes. Each is its time, reactor, batch, kind and body, as a length and so much UTF-8.
 */
final class EntryCodec {
  private EntryCodec() {}

  static byte[] write(List<DatedEntry> entries) {
    var bytes = new ByteArrayOutputStream();
    for (DatedEntry dated : entries) {
      Entry entry = dated.entry();
      for (String text :
          List.of(
              dated.time().toString(),
              entry.reactor(),
              entry.batch(),
              entry.kind(),
              entry.body())) {
        byte[] encoded = text.getBytes(UTF_8);
        bytes.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(encoded.length).array());
        bytes.writeBytes(encoded);
      }
    }
    return bytes.toByteArray();
  }

  /** Empty if the bytes are not entries. */
  static Optional<List<DatedEntry>> read(byte[] bytes) {
    List<DatedEntry> entries = new ArrayList<>();
    try {
      for (var in = ByteBuffer.wrap(bytes); in.hasRemaining(); ) {
        Instant time = Instant.parse(text(in, bytes));
        entries.add(
            new DatedEntry(
                time,
                new Entry(text(in, bytes), text(in, bytes), text(in, bytes), text(in, bytes))));
      }
    } catch (BufferUnderflowException | IndexOutOfBoundsException | DateTimeException e) {
      return Optional.empty();
    }
    return Optional.of(entries);
  }

  private static String text(ByteBuffer in, byte[] bytes) {
    int length = in.getInt();
    String text = new String(bytes, in.position(), length, UTF_8);
    in.position(in.position() + length);
    return text;
  }
}
