package org.feedpilot.cli.workbench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.importer.draft.Draft;
import org.feedpilot.engine.importer.draft.Draft.ColumnUse;
import org.feedpilot.engine.importer.draft.ProcessDraft;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Training;

/**
 * What the workbench makes of its files and the user's answers.
 *
 * @param draft absent if the user has a process file of their own, or no file has a table
 * @param process absent if there is a problem
 * @param described whether the process is the user's own, or has all their answers
 * @param problem what keeps the batches from being read; empty if nothing does
 */
record Interpretation(
    Optional<Draft> draft,
    Optional<Questionnaire> questionnaire,
    Optional<Bioprocess> process,
    boolean described,
    List<Batch> batches,
    List<String> notes,
    String problem) {
  /** Reads the files through the user's own process file. */
  static Interpretation ofOwn(Path processFile, List<Path> inputs) {
    try {
      return read(Optional.empty(), Optional.empty(), ProcessFile.read(processFile), true, inputs);
    } catch (InputException e) {
      return failed(Optional.empty(), String.valueOf(e.getMessage()));
    }
  }

  /** Drafts a process file as {@code init} does, and completes it if the answers suffice. */
  static Interpretation of(String name, List<Path> inputs, Answers answers) {
    if (inputs.isEmpty()) {
      return failed(Optional.empty(), "There are no files yet.");
    }
    Optional<Draft> draft = Optional.empty();
    try {
      draft = Optional.of(draft(name, inputs, answers));
      Optional<String> problem = draft.get().problem();
      return problem.isPresent()
          ? failed(draft, problem.get())
          : completed(draft.get(), inputs, answers);
    } catch (InputException e) {
      return failed(draft, String.valueOf(e.getMessage()));
    }
  }

  private static Draft draft(String name, List<Path> inputs, Answers answers) {
    try {
      return ProcessDraft.of(name, inputs, answers.hints());
    } catch (InputException columnIsGone) {
      Draft guessed = ProcessDraft.of(name, inputs, answers.limitedTo(Set.of()).hints());
      Set<String> columns =
          guessed.columns().stream().map(ColumnUse::column).collect(Collectors.toSet());
      return ProcessDraft.of(name, inputs, answers.limitedTo(columns).hints());
    }
  }

  private static Interpretation completed(Draft draft, List<Path> inputs, Answers answers) {
    Bioprocess process = ProcessFile.parse(draft.text(), "the draft");
    var questionnaire =
        new Questionnaire(
            process,
            variable(draft, draft.product()),
            draft.cells().map(column -> variable(draft, column)),
            contents(draft));
    boolean described = true;
    try {
      process =
          questionnaire.complete(answers.culture(), it -> BatchFiles.read(it, inputs, note -> {}));
    } catch (InputException unanswered) {
      // The user is asked again, and hears of it then.
      described = false;
    }
    return read(Optional.of(draft), Optional.of(questionnaire), process, described, inputs);
  }

  private static String variable(Draft draft, String column) {
    return draft.columns().stream()
        .filter(use -> use.column().equals(column))
        .map(ColumnUse::variable)
        .findFirst()
        .orElseThrow();
  }

  /** What the headers say that the feeds hold, by "feed.state". */
  private static Map<String, Double> contents(Draft draft) {
    Map<String, Double> contents = new HashMap<>();
    draft
        .contents()
        .forEach(
            (feed, held) ->
                held.forEach(
                    (state, content) ->
                        contents.put(
                            variable(draft, feed) + "." + variable(draft, state), content)));
    return contents;
  }

  private static Interpretation read(
      Optional<Draft> draft,
      Optional<Questionnaire> questionnaire,
      Bioprocess process,
      boolean described,
      List<Path> inputs) {
    List<String> notes = new ArrayList<>();
    List<Batch> batches = BatchFiles.read(process, inputs, notes::add);
    return new Interpretation(
        draft, questionnaire, Optional.of(process), described, batches, notes, "");
  }

  private static Interpretation failed(Optional<Draft> draft, String problem) {
    return new Interpretation(
        draft, Optional.empty(), Optional.empty(), false, List.of(), List.of(), problem);
  }

  /** Whether the policy was trained on just this process and these batches. */
  boolean matches(Policy policy) {
    return process.filter(it -> it.hash().equals(policy.provenance().processHash())).isPresent()
        && Training.hash(batches).equals(policy.provenance().dataHash());
  }
}
