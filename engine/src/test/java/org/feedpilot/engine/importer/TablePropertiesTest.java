package org.feedpilot.engine.importer;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Scale;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;

class TablePropertiesTest {
  private FilesFixture lab;

  @BeforeProperty
  void open() throws IOException {
    lab = new FilesFixture(Files.createTempDirectory("tables"));
  }

  @AfterProperty
  void close() throws IOException {
    Files.deleteIfExists(lab.folder.resolve("b1.csv"));
    Files.delete(lab.folder);
  }

  private static String any(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  @Property(seed = "1", tries = 200)
  void everyDialectGivesTheSameNumbersToTheLastBit(
      @ForAll @Size(min = 1, max = 12)
          List<@DoubleRange(min = 0.001, max = 1e6) @Scale(12) Double> cells,
      @ForAll long seed) {
    var random = new Random(seed);
    String separator = any(random, ",", ";", "\t", "|", ", ");
    String mark = any(random, ".", ",");
    String quote = separator.startsWith(mark) ? "\"" : any(random, "", "\"");
    String between = quote + separator + quote;
    var rows = new ArrayList<String>();
    for (int i = 0; i < cells.size(); i++) {
      double value = cells.get(i);
      String text = any(random, Double.toString(value), BigDecimal.valueOf(value).toPlainString());
      rows.add(
          Stream.of(Integer.toString(i), text, any(random, "", "NA", "2"), "0.5")
              .map(cell -> cell.replace(".", mark))
              .collect(Collectors.joining(between, quote, quote)));
    }
    Collections.shuffle(rows, random);
    rows.add(1 + random.nextInt(rows.size()), "");
    rows.add(0, quote + String.join(between, "Time (h)", "CELLS", "sugar", "feed") + quote);
    rows.add(0, any(random, "", "Run at 30 °C"));
    String encoding = any(random, "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "ISO-8859-1");
    String start = encoding.startsWith("UTF-") ? "\uFEFF" : "";
    String text = start + String.join(any(random, "\n", "\r\n", "\r"), rows);

    Batch batch = lab.file("b1.csv", text.getBytes(Charset.forName(encoding))).batches().get(0);

    assertThat(Arrays.stream(batch.states().get(0).values()).boxed()).isEqualTo(cells);
  }

  @Property(seed = "2", tries = 500)
  void aDamagedFileIsEitherRefusedOrGivesFiniteValuesAtRisingTimes(@ForAll long seed) {
    var random = new Random(seed);
    var text = new StringBuilder(FilesFixture.TABLE);
    for (int edits = 1 + random.nextInt(4); edits > 0; edits--) {
      int at = random.nextInt(text.length());
      text.replace(
          at,
          at + random.nextInt(3),
          any(random, ",", "\n", "\"", "-", "e9", "<", ":", ".", "(", " (L)", "é", "\0", "1/2/03"));
    }
    try {
      for (Batch batch : lab.file("b1.csv", text.toString()).batches()) {
        for (var series :
            Stream.concat(batch.states().stream(), batch.actions().stream()).toList()) {
          assertThat(series.times()).isSorted().doesNotHaveDuplicates();
          assertThat(Arrays.stream(series.values())).allMatch(v -> v >= 0 && Double.isFinite(v));
        }
      }
    } catch (InputException refusal) {
      assertThat(refusal).hasMessageContaining("b1.csv");
    }
  }
}
