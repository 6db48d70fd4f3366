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
import java.io.Reader;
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
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.function.Uncheck;
import org.apache.commons.io.input.BoundedReader;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.jspecify.annotations.Nullable;

/** CSV, TSV and other delimited text. */
final class DelimitedText {
  /** The comma comes last, and so loses a tie: it may be the decimal mark. */
  private static final List<Character> SEPARATORS = List.of('\t', ';', '|', ',');

  private static final int SAMPLED_CHARACTERS = 128 * 1024;

  private final Path file;
  private final Iterator<CsvRecord> records;
  private final long linesBefore;
  private long line;

  private DelimitedText(Path file, Iterator<CsvRecord> records, long linesBefore) {
    this.file = file;
    this.records = records;
    this.linesBefore = linesBefore;
    this.line = linesBefore;
  }

  /** Hands the reader a table for each section. Most files have one. */
  static void read(
      Path file, Path content, Dialect dialect, Consumer<String> notes, Consumer<Table> use)
      throws IOException {
    Optional<Charset> known = Encodings.detect(content).or(dialect::encoding);
    Charset charset =
        known.isPresent()
            ? known.get()
            : Encodings.likeliest(sample(content, UTF_8, TextSection.WHOLE));
    String sample = sample(content, charset, TextSection.WHOLE);
    if (sample.indexOf(0) >= 0) {
      throw new InputException(file + ": this is not a table. Save it as CSV, TSV or xlsx.");
    }
    if (known.isEmpty()) {
      notes.accept(
          "Text that is not valid UTF-8 was read as " + charset + "; data.encoding sets another");
    }
    List<TextSection> sections = List.of(TextSection.WHOLE);
    if (sample.lines().anyMatch(TextSection::isTitle)) {
      try (Reader in = text(content, charset, TextSection.WHOLE)) {
        sections = TextSection.of(in);
      }
    }
    for (TextSection section : sections) {
      String own = sections.size() == 1 ? sample : sample(content, charset, section);
      char separator = dialect.separator().orElseGet(() -> separator(own));
      IOSupplier<Stream<Row>> rows =
          () -> rows(file, text(content, charset, section), separator, section.linesBefore());
      var table =
          new Table(file, section.title(), Table.TableForm.TEXT, separator, rows.asSupplier());
      if (sections.size() == 1 || isTabular(table, notes)) {
        use.accept(table);
      }
    }
  }

  /** A section may hold a script or other free text. */
  private static boolean isTabular(Table section, Consumer<String> notes) {
    try {
      return !section.top().isEmpty();
    } catch (InputException misquoted) {
      notes.accept(
          "The section "
              + Documents.quote(section.sheet().orElse(""))
              + " has a quotation mark out of place, and was passed over");
      return false;
    }
  }

  private static String sample(Path content, Charset charset, TextSection section)
      throws IOException {
    try (Reader in = text(content, charset, section)) {
      CharBuffer sample = CharBuffer.allocate(SAMPLED_CHARACTERS);
      sample.limit(IOUtils.read(in, sample.array()));
      return sample.toString();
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

  private static Reader text(Path content, Charset charset, TextSection section)
      throws IOException {
    var in = new BufferedReader(new InputStreamReader(Files.newInputStream(content), charset));
    in.mark(1);
    if (in.read() != '\uFEFF') {
      in.reset();
    }
    IOUtils.skipFully(in, section.start());
    return section.end() == Long.MAX_VALUE
        ? in
        : new BoundedReader(in, (int) (section.end() - section.start()));
  }

  private static Stream<Row> rows(Path file, Reader text, char separator, long linesBefore) {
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
    return Stream.generate(new DelimitedText(file, reader.iterator(), linesBefore)::next)
        .takeWhile(Objects::nonNull)
        .onClose(() -> Uncheck.run(reader::close));
  }

  private @Nullable Row next() {
    try {
      if (!records.hasNext()) {
        return null;
      }
      CsvRecord record = records.next();
      line = linesBefore + record.getStartingLineNumber();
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
