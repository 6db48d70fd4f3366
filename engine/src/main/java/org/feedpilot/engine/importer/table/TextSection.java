package org.feedpilot.engine.importer.table;

import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A part of a text file. An instrument's export may hold several tables, each under a line such as
 * {@code [TrackData1]} or {@code === data ===}.
 *
 * @param linesBefore the lines of the file above it
 * @param start its first character
 * @param end the character after its last
 */
record TextSection(Optional<String> title, long linesBefore, long start, long end) {
  static final TextSection WHOLE = new TextSection(Optional.empty(), 0, 0, Long.MAX_VALUE);

  private static final Pattern TITLE =
      Pattern.compile("\"?(?:\\[([^\\]]++)]|={3,}+ ?([^=]++)={3,}+)\"?[\\s,;|\"]*+");
  private static final Pattern BLANK = Pattern.compile("[\\s,;|\"]*+");
  private static final Pattern NUMBER = Pattern.compile("(?:^|[\\t,;|])[\" ]*+-?[.,]?\\d");

  /** No title is longer, and this much of a line shows whether it is a header. */
  private static final int EXAMINED_CHARACTERS = 200;

  static boolean isTitle(String line) {
    return TITLE.matcher(line).matches();
  }

  /** The sections of a text. A title counts only above a header, unlike a remark in brackets. */
  static List<TextSection> of(Reader text) throws IOException {
    var finder = new SectionFinder();
    var line = new StringBuilder();
    char[] block = new char[1 << 16];
    long position = 0;
    char previous = 0;
    for (int count = text.read(block); count > 0; count = text.read(block)) {
      for (int i = 0; i < count; previous = block[i++], position++) {
        if (block[i] == '\r' || (block[i] == '\n' && previous != '\r')) {
          finder.take(line, position);
          line.setLength(0);
        } else if (block[i] != '\n' && line.length() < EXAMINED_CHARACTERS) {
          line.append(block[i]);
        }
      }
    }
    finder.sections.add(finder.current);
    return finder.sections;
  }

  private static final class SectionFinder {
    private final List<TextSection> sections = new ArrayList<>();
    private TextSection current = WHOLE;
    private @Nullable TextSection announced;
    private long announcedAt;
    private long lines;
    private long lineStart;

    /** A section starts with the line break of its title, so that line counts as its first. */
    void take(CharSequence line, long lineEnd) {
      if (announced != null && !BLANK.matcher(line).matches()) {
        if (!NUMBER.matcher(line).find() && sections.size() < FileLimits.SECTIONS) {
          sections.add(
              new TextSection(current.title, current.linesBefore, current.start, announcedAt));
          current = announced;
        }
        announced = null;
      }
      Matcher title = TITLE.matcher(line);
      if (title.matches()) {
        String name = title.group(title.group(1) == null ? 2 : 1).strip();
        announced = new TextSection(Optional.of(name), lines, lineEnd, Long.MAX_VALUE);
        announcedAt = lineStart;
      }
      lines++;
      lineStart = lineEnd;
    }
  }
}
