package org.feedpilot.engine.importer.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.function.Uncheck;
import org.feedpilot.engine.document.InputException;
import org.jspecify.annotations.Nullable;

/** CSV, TSV and other delimited text. */
final class DelimitedText {
  /** The comma comes last, and so loses a tie: it may be the decimal mark. */
  private static final List<Character> SEPARATORS = List.of('\t', ';', '|', ',');

  private static final int SAMPLED_CHARACTERS = 128 * 1024;

  private final Path file;
  private final Iterator<CsvRecord> records;
  private long line;

  private DelimitedText(Path file, Iterator<CsvRecord> records) {
    this.file = file;
    this.records = records;
  }

  static Table open(Path file, Path content, Dialect dialect, Consumer<String> notes)
      throws IOException {
    Optional<Charset> known = Encodings.detect(content).or(dialect::encoding);
    Charset charset = known.isPresent() ? known.get() : Encodings.likeliest(sample(content, UTF_8));
    String sample = sample(content, charset);
    if (sample.indexOf(0) >= 0) {
      throw new InputException(file + ": this is not a table. Save it as CSV, TSV or xlsx.");
    }
    if (known.isEmpty()) {
      notes.accept(
          "Text that is not valid UTF-8 was read as " + charset + "; data.encoding sets another");
    }
    char separator = dialect.separator().orElseGet(() -> separator(sample));
    IOSupplier<Stream<Row>> rows = () -> rows(file, text(content, charset), separator);
    return new Table(file, Optional.empty(), separator, rows.asSupplier());
  }

  private static String sample(Path content, Charset charset) throws IOException {
    try (BufferedReader in = text(content, charset)) {
      CharBuffer sample = CharBuffer.allocate(SAMPLED_CHARACTERS);
      in.read(sample);
      return sample.flip().toString();
    }
  }

  private static char separator(String sample) {
    List<String> lines =
        sample.lines().limit(2 * Table.TOP_ROWS).map(l -> l.replaceAll("\"[^\"]*+\"", "")).toList();
    return SEPARATORS.stream()
        .max(Comparator.comparingLong(separator -> agreeing(lines, separator)))
        .orElseThrow();
  }

  /** The most lines that this separator splits into the same number of cells. */
  private static long agreeing(List<String> lines, char separator) {
    return lines.stream()
        .map(line -> line.chars().filter(c -> c == separator).count())
        .filter(count -> count > 0)
        .collect(groupingBy(count -> count, counting()))
        .values()
        .stream()
        .reduce(0L, Math::max);
  }

  private static BufferedReader text(Path content, Charset charset) throws IOException {
    var in = new BufferedReader(new InputStreamReader(Files.newInputStream(content), charset));
    in.mark(1);
    if (in.read() != '\uFEFF') {
      in.reset();
    }
    return in;
  }

  private static Stream<Row> rows(Path file, BufferedReader text, char separator) {
    CsvRecordHandler limits =
        CsvRecordHandler.builder()
            .maxFields(FileLimits.COLUMNS)
            .maxFieldSize(FileLimits.LINE_CHARACTERS)
            .maxRecordSize(FileLimits.LINE_CHARACTERS)
            .build();
    CsvReader<CsvRecord> reader =
        CsvReader.builder()
            .fieldSeparator(separator)
            .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
            .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
            .trimWhitespacesAroundQuotes(true)
            .allowUnclosedQuote(false)
            .maxBufferSize(FileLimits.LINE_CHARACTERS)
            .build(limits, text);
    return Stream.generate(new DelimitedText(file, reader.iterator())::next)
        .takeWhile(Objects::nonNull)
        .onClose(() -> Uncheck.run(reader::close));
  }

  private @Nullable Row next() {
    try {
      if (!records.hasNext()) {
        return null;
      }
      CsvRecord record = records.next();
      line = record.getStartingLineNumber();
      if (line > FileLimits.ROWS) {
        throw new InputException(
            "%s: it has more lines than the limit of %s. Export a longer interval."
                .formatted(file, FileLimits.ROWS));
      }
      return new Row(line, record.getFields());
    } catch (CsvParseException e) {
      throw new InputException(
          ("%s line %s: a quotation mark is never closed or out of place, or the line passes the"
                  + " limit of %s characters or %s cells. Mend the line.")
              .formatted(file, line + 1, FileLimits.LINE_CHARACTERS, FileLimits.COLUMNS),
          e);
    }
  }
}
