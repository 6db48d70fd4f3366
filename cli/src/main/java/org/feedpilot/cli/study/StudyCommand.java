package org.feedpilot.cli.study;

import java.util.List;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.training.Method;
import org.feedpilot.sandbox.study.UnknownPlants.Learner;
import picocli.CommandLine.Command;

@Command(
    name = "study",
    description = "Compare methods on simulated plants.",
    subcommands = {
      OrganismsStudyCommand.class,
      UnknownStudyCommand.class,
      PublishedStudyCommand.class
    })
public final class StudyCommand {
  static final int MAX_COUNT = 10_000;

  /** Reads a study's {@code --learners}. */
  static List<Learner> learners(List<String> texts) {
    return texts.stream().map(StudyCommand::learner).distinct().toList();
  }

  static Learner learner(String text) {
    for (Method method : Method.values()) {
      if (text.matches(method + ":\\d{1,4}")) {
        return new Learner(method, Integer.parseInt(text.substring(text.indexOf(':') + 1)));
      }
    }
    String hint = "Write balance, hybrid, dbn or published, then its batches, as in hybrid:3.";
    throw new InputException("--learners has " + Documents.quote(text) + ". " + hint);
  }
}
