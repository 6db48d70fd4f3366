package org.feedpilot.engine.importer.table;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Detects a text file's encoding from its bytes. */
final class Encodings {
  /** What Western Windows programs write. It holds all of ISO-8859-1's letters. */
  private static final Charset LEGACY = Charset.forName("windows-1252");

  /** The top bit of each of eight bytes. */
  private static final long HIGH_BITS = 0x8080808080808080L;

  private Encodings() {}

  /** A byte-order mark takes precedence, then valid UTF-8, then the declared code page. */
  static Optional<Charset> detect(Path file) throws IOException {
    String start = TableFile.signature(file);
    if (start.equals("fffe0000") || start.equals("0000feff")) {
      return Optional.of(Charset.forName("UTF-32"));
    }
    if (start.matches("fffe.*|(?!00)..00(?!00)..00")) {
      return Optional.of(UTF_16LE);
    }
    if (start.matches("feff.*|00(?!00)..00(?!00)..")) {
      return Optional.of(UTF_16BE);
    }
    if (isAscii(file)) {
      return Optional.of(UTF_8);
    }
    try (Reader strict = Files.newBufferedReader(file, UTF_8)) {
      strict.transferTo(Writer.nullWriter());
      return Optional.of(UTF_8);
    } catch (CharacterCodingException notUtf8) {
      return Optional.empty();
    }
  }

  /** Most long logs are, and this is far quicker than decoding them. */
  private static boolean isAscii(Path file) throws IOException {
    long[] words = new long[1 << 13];
    var buffer = ByteBuffer.allocate(Long.BYTES * words.length);
    try (InputStream in = Files.newInputStream(file)) {
      // What a short last read leaves of the one before has passed already.
      while (in.readNBytes(buffer.array(), 0, buffer.capacity()) > 0) {
        buffer.asLongBuffer().get(words);
        for (long word : words) {
          if ((word & HIGH_BITS) != 0) {
            return false;
          }
        }
      }
    }
    return true;
  }

  /** For a file that is not valid UTF-8: it may still be UTF-8 with a stray byte or two. */
  static Charset likeliest(String startAsUtf8) {
    long broken = startAsUtf8.chars().filter(c -> c == '\uFFFD').count();
    long valid = startAsUtf8.chars().filter(c -> c > 127).count() - broken;
    return valid > 2 * broken ? UTF_8 : LEGACY;
  }
}
