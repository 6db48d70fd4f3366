package org.feedpilot.engine.document;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.UUID;

/** Reads and writes whole text files, and quotes users' text inside messages. */
public final class Documents {
  private static final int LONGEST_SHOWN = 200;

  private Documents() {}

  /** Reads UTF-8, or UTF-16 with its byte-order mark. */
  public static String read(Path file, int maxBytes) {
    if (Files.isDirectory(file)) {
      throw new InputException(file + ": this is a folder. Name a file.");
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = Files.size(file) > maxBytes ? null : in.readNBytes(maxBytes + 1);
      if (bytes == null || bytes.length > maxBytes) {
        throw new InputException(
            file + ": it is larger than " + (maxBytes >> 20) + " MB. Is it the right file?");
      }
      return decode(bytes, file);
    } catch (NoSuchFileException e) {
      throw new InputException(file + ": no such file. Check the path.", e);
    } catch (IOException e) {
      throw new InputException(file + ": it cannot be read. Check its permissions.", e);
    }
  }

  private static String decode(byte[] bytes, Path file) {
    boolean wide = bytes.length > 1 && (bytes[0] ^ bytes[1]) == 1 && (bytes[0] & 0xFE) == 0xFE;
    Charset charset = wide ? UTF_16 : UTF_8;
    CharBuffer decoded = CharBuffer.allocate(bytes.length);
    boolean failed = charset.newDecoder().decode(ByteBuffer.wrap(bytes), decoded, true).isError();
    String text = decoded.flip().toString();
    int stop = failed ? text.length() : text.indexOf(0);
    if (stop >= 0) {
      throw new InputException(
          file + " line " + lineAt(text, stop) + ": this is not UTF-8 text. Save it as UTF-8.");
    }
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  /** Refuses a place that {@link #write} could not write to, before long work is spent on it. */
  public static void requireWritable(Path file) {
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || Files.isDirectory(file)) {
      throw new InputException(file + ": this is a folder. Name a file.");
    }
    if (!Files.isDirectory(folder)) {
      throw new InputException(file + ": its folder does not exist. Create it first.");
    }
  }

  /** Replaces the file in one step. If anything fails, the old one stays as it was. */
  public static void write(Path file, String text) {
    requireWritable(file);
    try {
      if (Files.exists(file) && !Files.isRegularFile(file)) {
        Files.writeString(file, text); // a pipe or a device is written to, never replaced
        return;
      }
      Path target = Files.exists(file) ? file.toRealPath() : file;
      Path draft = target.resolveSibling("." + UUID.randomUUID() + ".draft");
      try {
        Files.writeString(draft, text, CREATE_NEW, WRITE, SYNC);
        Files.move(draft, target, ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (AccessDeniedException e) {
      throw new InputException(file + ": it cannot be written. Check the permissions.", e);
    } catch (IOException e) {
      throw new UncheckedIOException(file + ": it cannot be written: " + e.getMessage(), e);
    }
  }

  /** The SHA-256 of the text, in hexadecimal. */
  public static String sha256(String text) {
    try {
      return HexFormat.of()
          .formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every Java has SHA-256", e);
    }
  }

  /** A user's text in quotes, fit for one line of a message or a log. */
  public static String quote(String text) {
    return '"' + printable(text) + '"';
  }

  /** A user's text, cut short and without control characters. */
  public static String printable(String text) {
    String shown = text.length() > LONGEST_SHOWN ? text.substring(0, LONGEST_SHOWN) + "…" : text;
    return shown.replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]", "?");
  }

  static long lineAt(String text, int index) {
    return 1 + text.chars().limit(index).filter(c -> c == '\n').count();
  }
}
