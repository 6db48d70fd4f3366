package org.feedpilot.cli.study;

import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.training.Method;
import org.feedpilot.sandbox.study.UnknownPlants.Learner;

/** Reads a study's {@code --learners}. */
final class LearnerOption {
  private LearnerOption() {}

  static List<Learner> parse(List<String> texts) {
    return texts.stream().map(LearnerOption::learner).distinct().toList();
  }

  private static Learner learner(String text) {
    return Stream.of(Method.values())
        .filter(method -> text.matches(method + ":\\d{1,4}"))
        .map(method -> new Learner(method, Integer.parseInt(text.substring(text.indexOf(':') + 1))))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    "--learners has "
                        + Documents.quote(text)
                        + ". Write balance, hybrid, dbn or published, then its batches, as in hybrid:3."));
  }
}
