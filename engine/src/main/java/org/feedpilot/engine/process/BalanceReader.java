package org.feedpilot.engine.process;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Spelling;
import org.feedpilot.engine.equation.Scope;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.series.SeriesReader;

/** Reads the process file's {@code balance}. */
record BalanceReader(List<State> states, List<String> actions, Optional<Vessel> vessel) {
  Balance read(Node balance) {
    balance.allow("cells", "feeds", "conditions");
    Node named = balance.get("cells");
    int cells = concentration(named.text(), named);
    if (!states.get(cells).measured() || states.get(cells).start() <= 0) {
      throw named.error("the cells must be measured, and start above 0. Correct that state.");
    }
    double[][] contents = new double[actions.size()][states.size()];
    for (var feed : balance.entries("feeds", actions).entrySet()) {
      double[] own = contents[actions.indexOf(feed.getKey())];
      feed.getValue().entries().forEach((name, content) -> readContent(name, content, own));
    }
    Map<String, Series> conditions = new LinkedHashMap<>();
    balance
        .entries("conditions")
        .forEach((name, table) -> conditions.put(name, condition(name, table)));
    boolean[] substances = new boolean[states.size()];
    boolean[] diluted = new boolean[states.size()];
    var read =
        new Balance(cells, contents, Collections.unmodifiableMap(conditions), substances, diluted);
    for (int i = 0; i < states.size(); i++) {
      substances[i] = states.get(i).isSubstance();
      diluted[i] = i == cells || read.isFed(i) || (substances[i] && !isTotal(states.get(i)));
    }
    return read;
  }

  /** Such as a mass of product, a volume of base, or a pure number. */
  private static boolean isTotal(State state) {
    return Set.of("1", "-").contains(state.unit().strip())
        || Stream.of("g", "mol", "L", "h").anyMatch(unit -> Unit.converts(state.unit(), unit));
  }

  private void readContent(String name, Node content, double[] contents) {
    int state = concentration(name, content);
    if (content.number() < 0) {
      throw content.error("a feed cannot hold less than nothing. Give 0 or more.");
    }
    contents[state] = content.number();
  }

  private int concentration(String name, Node place) {
    List<String> names = stateNames();
    int state = names.indexOf(name);
    if (state < 0) {
      throw place.error(
          (Documents.quote(name) + " is not a state. " + Spelling.hint(name, names))
              + " If it is fed but never measured, add it to states with \"measured: false\".");
    }
    if (vessel.filter(v -> v.volume() == state).isPresent()) {
      throw place.error(name + " is the vessel's volume. Name a concentration.");
    }
    if (states.get(state).floor() < 0) {
      throw place.error(name + " is signed, and a concentration cannot be. Remove its \"signed\".");
    }
    return state;
  }

  private Series condition(String name, Node table) {
    Scope.requireName(name, table);
    if (name.equals("time") || stateNames().contains(name) || actions.contains(name)) {
      throw table.error("this name is taken. Choose another.");
    }
    return table.isMap()
        ? SeriesReader.read(table.allow("unit", "times", "values"))
        : Series.constant(table.number());
  }

  private List<String> stateNames() {
    return states.stream().map(State::name).toList();
  }
}
