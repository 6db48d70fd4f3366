package org.feedpilot.sandbox.published;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.feedpilot.engine.report.Page;

/** What a run of the study found. */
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
      for (ResultTable table : section.tables()) {
        text.append(text.isEmpty() ? "" : "\n")
            .append(section.title())
            .append('\n')
            .append(table.text());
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
      files.put(section.name() + ".csv", section.data().csv());
      page.section(section.title());
      section.notes().forEach(page::paragraph);
      section.tables().forEach(table -> page.table(table.header(), table.rows()));
      page.charts(section.charts());
      ResultTable unrun = section.unrun();
      if (!unrun.rows().isEmpty()) {
        page.folded(
            "The paper's figures for cells that were not run",
            () -> page.table(unrun.header(), unrun.rows()));
      }
    }
    files.put("index.html", page.html());
    return files;
  }
}
