package org.feedpilot.sandbox.published;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.feedpilot.engine.report.Page;

/** The results of one run of the study. */
public record StudyResults(String title, List<String> notes, List<ResultSection> sections) {
  /** The tables, for a terminal. */
  public String text() {
    return sections.stream()
        .flatMap(it -> it.tables().stream().map(table -> it.title() + "\n" + table.text()))
        .collect(Collectors.joining("\n"));
  }

  /** A CSV file for each section, and one page with all of them, by file name. */
  public Map<String, String> files() {
    Map<String, String> files = new LinkedHashMap<>();
    var page = new Page(title);
    notes.forEach(page::paragraph);
    for (ResultSection section : sections) {
      files.put(section.name() + ".csv", section.csv());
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
