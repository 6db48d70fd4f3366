package org.feedpilot.cli.workbench;

import static org.feedpilot.cli.workbench.WorkbenchFolder.ANSWERS;
import static org.feedpilot.cli.workbench.WorkbenchFolder.POLICY;
import static org.feedpilot.cli.workbench.WorkbenchFolder.PROCESS;

import io.javalin.http.ConflictResponse;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.BatchFiles;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Yaml;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.jspecify.annotations.Nullable;

/**
 * The process, batches and policy in the workbench's folder. The files are the only state: they are
 * read again whenever they have changed, by whatever hand.
 */
final class Project {
  /** The last word is the start of the hash of what follows, by which an edit shows. */
  private static final String HEADER =
      "# Written by the workbench. If you edit it, the workbench uses it as it is. Checksum: ";

  private static final int MAX_BYTES = 4 << 20;

  /** A value, and the state of the files that it was read from. */
  private record Cached<T>(String stamp, T value) {}

  private final WorkbenchFolder folder;
  private @Nullable Cached<Interpretation> interpretation;
  private @Nullable Cached<Policy> policy;

  Project(WorkbenchFolder folder) {
    this.folder = folder;
  }

  Answers answers() {
    return Answers.read(folder.file(ANSWERS));
  }

  /** Whether the process file is one that the user wrote or edited. */
  boolean hasOwnProcess() {
    if (!folder.has(PROCESS)) {
      return false;
    }
    String text = Documents.read(folder.file(PROCESS), MAX_BYTES);
    return !text.equals(signed(text.substring(text.indexOf('\n') + 1)));
  }

  PageWording wording() {
    return new PageWording(folder, hasOwnProcess());
  }

  private static String signed(String body) {
    return HEADER + Documents.sha256(body).substring(0, 12) + "\n" + body;
  }

  synchronized Interpretation interpretation() {
    boolean own = hasOwnProcess();
    String stamp =
        stamp(
            Stream.concat(
                folder.tables().stream(), Stream.of(folder.file(own ? PROCESS : ANSWERS))));
    if (interpretation == null || !interpretation.stamp().equals(stamp)) {
      interpretation =
          new Cached<>(
              stamp,
              own
                  ? Interpretation.ofOwn(folder.file(PROCESS), folder.inputs())
                  : Interpretation.of(name(), folder.inputs(), answers()));
    }
    return interpretation.value();
  }

  synchronized Optional<Policy> policy() {
    if (!folder.has(POLICY)) {
      return Optional.empty();
    }
    String stamp = stamp(Stream.of(folder.file(POLICY)));
    if (policy == null || !policy.stamp().equals(stamp)) {
      policy = new Cached<>(stamp, PolicyFile.read(folder.file(POLICY)));
    }
    return Optional.of(policy.value());
  }

  /** Corrects how the columns are read. */
  synchronized void correct(Node corrections) {
    Answers corrected = answers().corrected(corrections);
    var unused = corrected.hints(); // refuses what makes no sense, before it is kept
    save(corrected);
  }

  synchronized void guessAgain() {
    save(new Answers(Map.of(), answers().culture()));
  }

  /** Takes the answers on the culture, unless they cannot be right. */
  synchronized void describe(Map<String, Double> culture) {
    Questionnaire questionnaire =
        interpretation()
            .questionnaire()
            .orElseThrow(
                () ->
                    new ConflictResponse("There is no drafted process to describe. See Batches."));
    var unused =
        questionnaire.complete(
            culture, process -> BatchFiles.read(process, folder.inputs(), note -> {}));
    save(new Answers(answers().reading(), culture));
  }

  /** Goes back to drafting, and keeps the user's own process file. */
  synchronized void setOwnProcessAside() throws IOException {
    if (hasOwnProcess()) {
      folder.setAside(List.of(folder.file(PROCESS)));
    }
  }

  /** The process file, up to date with the batches, for a command to read. */
  synchronized Path processFile() {
    if (!interpretation().described()) {
      throw new ConflictResponse(
          interpretation().problem().isEmpty()
              ? "First answer the questions under Culture."
              : wording().of(interpretation().problem()));
    }
    writeProcess();
    return folder.file(PROCESS);
  }

  private void save(Answers answers) {
    answers.write(folder.file(ANSWERS));
    interpretation = null;
    writeProcess();
  }

  private void writeProcess() {
    if (!hasOwnProcess()) {
      interpretation()
          .process()
          .ifPresent(
              process ->
                  Documents.write(
                      folder.file(PROCESS), signed(Yaml.text(process.definitionWithLayout()))));
    }
  }

  private String name() {
    return Objects.toString(folder.root().getFileName(), "my-process");
  }

  private static String stamp(Stream<Path> files) {
    return files
        .map(file -> file + " " + file.toFile().length() + " " + file.toFile().lastModified())
        .collect(Collectors.joining("\n"));
  }
}
