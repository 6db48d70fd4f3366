package org.feedpilot.engine.importer.header;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * Finds tables that stand side by side under one header row, each with a time column of its own.
 */
public final class Panes {
  private Panes() {}

  /** The headings of each. Columns with no time of their own go with the time on their left. */
  public static List<List<Heading>> of(List<Heading> headings, Predicate<Heading> isTime) {
    List<List<Heading>> panes = new ArrayList<>(List.of(new ArrayList<>()));
    List<List<Heading>> runs = runs(headings);
    for (List<Heading> run : runs) {
      List<Heading> pane = panes.get(panes.size() - 1);
      if (run.stream().noneMatch(isTime) && repeatsSome(run, pane)) {
        continue; // a side table, such as a calibration, that borrows a variable's name
      }
      for (int i = 0; i < run.size(); i++) {
        Heading heading = run.get(i);
        boolean begins =
            !pane.isEmpty()
                && (i == 0
                    || heading.text().equals(pane.get(0).text())
                    || (isTime.test(heading) && isIn(heading, pane)));
        if (begins
            && pane.size() > 1
            && pane.stream().anyMatch(isTime)
            && run.subList(i, run.size()).stream().anyMatch(isTime)) {
          pane = new ArrayList<>();
          panes.add(pane);
        }
        pane.add(heading);
      }
    }
    return panes;
  }

  /** The headings between unnamed columns. */
  public static List<List<Heading>> runs(List<Heading> headings) {
    List<List<Heading>> runs = new ArrayList<>();
    int next = -1;
    for (Heading heading : headings) {
      if (!heading.text().isEmpty()) {
        if (heading.index() != next) {
          runs.add(new ArrayList<>());
        }
        runs.get(runs.size() - 1).add(heading);
        next = heading.index() + 1;
      }
    }
    return runs;
  }

  private static boolean repeatsSome(List<Heading> run, List<Heading> pane) {
    long repeated = run.stream().filter(heading -> isIn(heading, pane)).count();
    return repeated > 0 && repeated < run.size();
  }

  private static boolean isIn(Heading heading, List<Heading> pane) {
    return pane.stream().anyMatch(other -> other.text().equals(heading.text()));
  }
}
