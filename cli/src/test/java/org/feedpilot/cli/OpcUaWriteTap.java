package org.feedpilot.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Finds the Write calls that a server has carried out, in a connection without security. */
final class OpcUaWriteTap implements TcpProxy.Tap {
  // OPC UA Part 6: a message's size, request id and four-byte type id lie at fixed places.
  private static final int SIZE_AT = 4;
  private static final int REQUEST_AT = 20;
  private static final int TYPE_AT = 26;
  private static final short WRITE_REQUEST = 673;
  private static final short WRITE_RESPONSE = 676;

  /** A request as text, in which its nodes' names can be found, and when the server got it. */
  record WriteCall(String request, Instant time) {}

  private final Consumer<WriteCall> written;
  private final Map<Boolean, ByteBuffer> streams = new HashMap<>();
  private final Map<Integer, WriteCall> requests = new HashMap<>();

  OpcUaWriteTap(Consumer<WriteCall> written) {
    this.written = written;
  }

  /** Whether these bytes start with a Write call. */
  static boolean isWrite(byte[] bytes) {
    return bytes[0] == 'M'
        && ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getShort(TYPE_AT) == WRITE_REQUEST;
  }

  @Override
  public synchronized void passed(boolean toServer, byte[] bytes, int count) {
    ByteBuffer stream =
        streams.computeIfAbsent(
            toServer, unused -> ByteBuffer.allocate(1 << 18).order(ByteOrder.LITTLE_ENDIAN));
    stream.put(bytes, 0, count);
    while (stream.position() >= SIZE_AT + Integer.BYTES
        && stream.position() >= stream.getInt(SIZE_AT)) {
      int size = stream.getInt(SIZE_AT);
      String text = new String(stream.array(), 0, size, ISO_8859_1);
      if (isWrite(stream.array())) {
        requests.put(stream.getInt(REQUEST_AT), new WriteCall(text, Instant.now()));
      } else if (text.startsWith("MSG") && stream.getShort(TYPE_AT) == WRITE_RESPONSE) {
        written.accept(requests.remove(stream.getInt(REQUEST_AT)));
      }
      stream.flip().position(size).compact();
    }
  }
}
