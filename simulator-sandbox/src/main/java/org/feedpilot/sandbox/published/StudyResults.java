package org.feedpilot.sandbox.published;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.feedpilot.engine.report.Page;
import org.feedpilot.engine.report.TableBuilder;

/** The results of one run of the study. */
public final class StudyResults {
  private final String title;
  private final List<String> notes;
  private final List<ResultSection> sections;

  StudyResults(String title, List<String> notes, List<ResultSection> sections) {
    this.title = title;
    this.notes = notes;
    this.sections = sections;
  }

  /** The tables, for a terminal. */
  public String text() {
    var text = new StringBuilder();
    for (ResultSection section : sections) {
      for (TableBuilder<?> table : section.tables()) {
        text.append(text.isEmpty() ? "" : "\n")
            .append(section.title())
            .append('\n')
            .append(ResultTable.text(table));
      }
    }
    return text.toString();
  }

  /** A CSV file for each section, and one page with all of them, by file name. */
  public Map<String, String> files() {
    Map<String, String> files = new LinkedHashMap<>();
    var page = new Page(title);
    notes.forEach(page::paragraph);
    for (ResultSection section : sections) {
      files.put(section.name() + ".csv", ResultTable.csv(section.data()));
      page.section(section.title());
      section.notes().forEach(page::paragraph);
      section.tables().forEach(page::table);
      page.charts(section.charts());

      if (!section.notRun().rows().isEmpty()) {
        page.folded(
            "The paper's figures for cells that were not run", () -> page.table(section.notRun()));
      }
    }
    files.put("index.html", page.html());
    return files;
  }
}
