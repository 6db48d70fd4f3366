package org.feedpilot.sandbox.published;

import java.util.List;
import java.util.Locale;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Spelling;

/** A way to feed the batch that is scored. */
public enum StudyMethod {
  /** The paper's algorithm. */
  PUBLISHED,
  /** The same, ignoring model risk. */
  POINT_ESTIMATE,
  DBN,
  /** It is given the kinetics, with every parameter off. */
  HYBRID,
  /** It is given what the feed holds, and no kinetics. */
  BALANCE,
  DDPG,
  /** The process file's recipe. */
  RECIPE,
  /** Each of the lab's own feeds, if they were given. */
  LAB;

  private static final List<StudyMethod> ALL = List.of(values());

  public static StudyMethod named(String name) {
    if (!names().contains(name)) {
      throw new InputException(
          "There is no method " + Documents.quote(name) + ". " + Spelling.hint(name, names()));
    }
    return ALL.get(names().indexOf(name));
  }

  static List<String> names() {
    return ALL.stream().map(StudyMethod::toString).toList();
  }

  /** The same in every chart. */
  int colour() {
    return ALL.indexOf(this);
  }

  boolean learns() {
    return this != RECIPE && this != LAB;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
