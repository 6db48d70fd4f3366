package org.feedpilot.cli.workbench;

import static org.feedpilot.cli.workbench.WorkbenchFolder.DESIGN;
import static org.feedpilot.cli.workbench.WorkbenchFolder.REPORT;
import static org.feedpilot.cli.workbench.WorkbenchFolder.VERDICT;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.agent.web.MinMaxDecimation;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.importer.draft.Draft;
import org.feedpilot.engine.importer.draft.Draft.ColumnUse;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Measurement;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.report.Assessment;
import org.feedpilot.engine.series.Series;
import org.feedpilot.engine.validation.ValidationSummary;

/** The project as the pages show it. */
record ProjectView(WorkbenchFolder folder, Project project, PageWording wording) {
  /** More would make the charts unreadable. */
  private static final int MOST_SHOWN = 50;

  static ProjectView of(WorkbenchFolder folder, Project project) {
    return new ProjectView(folder, project, project.wording());
  }

  JsonFields summary() {
    Interpretation now = project.interpretation();
    Answers answers = project.answers();
    return new JsonFields()
        .with("folder", folder.root().toString())
        .with(
            "limits",
            Map.of(
                "files",
                Uploads.MAX_FILES,
                "file_mb",
                Uploads.MAX_FILE_MB,
                "total_mb",
                Uploads.MAX_TOTAL_MB))
        .with("files", folder.tables().stream().map(file -> file(file, now.draft())).toList())
        .with("own", wording.ownProcess())
        .with(
            "columns",
            now.draft().map(Draft::columns).orElse(List.of()).stream().map(this::column).toList())
        .with("reading", reading(answers, now.draft()))
        .with("problem", wording.of(now.problem()))
        .with("notes", now.notes().stream().map(wording::of).toList())
        .with("batches", now.batches().size())
        .with(
            "questions",
            now.questionnaire().map(Questionnaire::questions).orElse(List.of()).stream()
                .map(it -> it.fields(answers.culture()))
                .toList())
        .with("described", now.described())
        .with("verdict", verdict(now))
        .with("design", design(now));
  }

  private JsonFields file(Path file, Optional<Draft> draft) {
    String name = folder.name(file);
    String path = Documents.printable(file.toString());
    List<String> uses =
        draft.filter(it -> it.problem().isEmpty()).map(Draft::files).orElse(List.of()).stream()
            .filter(use -> use.place().startsWith(path))
            .map(
                use ->
                    (use.place().substring(path.length()).replaceFirst("^,? *(.+)", "$1: ")
                        + wording.of(use.use())))
            .toList();
    return new JsonFields()
        .with("name", name)
        .with("bytes", file.toFile().length())
        .with("uses", uses);
  }

  private JsonFields column(ColumnUse use) {
    return new JsonFields()
        .with("column", use.column())
        .with("part", use.part())
        .with("unit", use.unit())
        .with("remark", wording.of(use.remark()));
  }

  private static JsonFields reading(Answers answers, Optional<Draft> draft) {
    var fields = new JsonFields();
    Answers.SETTINGS.forEach(key -> fields.with(key, answers.reading().getOrDefault(key, "")));
    return fields
        .with("product", draft.map(Draft::product))
        .with("cells", draft.flatMap(Draft::cells));
  }

  /** A policy that cannot be read is as good as none: training replaces it. */
  private Optional<JsonFields> verdict(Interpretation now) {
    try {
      return project
          .policy()
          .map(
              policy ->
                  assessment(policy)
                      .with("batches", policy.provenance().batches().size())
                      .with("current", now.matches(policy))
                      .with("twin", LocalReactors.twinFile(folder, policy).isPresent()));
    } catch (InputException e) {
      return Optional.empty();
    }
  }

  /** A policy from the command line comes with no assessment, and the report may be another's. */
  private JsonFields assessment(Policy policy) {
    boolean checked =
        folder.file(VERDICT).toFile().lastModified()
            >= folder.file(WorkbenchFolder.POLICY).toFile().lastModified();
    Node assessment =
        checked
            ? Node.readJson(folder.file(VERDICT))
            : Node.parseJson(
                Json.line(
                    Assessment.of(
                        policy, ValidationSummary.unchecked("Train it here to check it."))),
                "the verdict");
    var fields = new JsonFields();
    assessment.entries().forEach((key, value) -> fields.with(key, value.plain()));
    return fields
        .with(
            "against",
            assessment.get("against").items().stream().map(it -> wording.of(it.text())).toList())
        .with("usable", assessment.get("usable").flag())
        .with("report", checked && folder.has(REPORT));
  }

  private Optional<JsonFields> design(Interpretation now) {
    if (!folder.has(DESIGN)) {
      return Optional.empty();
    }
    List<Action> actions = now.process().map(Bioprocess::actions).orElse(List.of());
    Node plan = Node.readJson(folder.file(DESIGN));
    return Optional.of(
        new JsonFields()
            .with("made", folder.file(DESIGN).toFile().lastModified())
            .with("plan", plan.plain())
            .with("summary", wording.of(plan.get("summary").text()))
            .with("end_hours", now.process().map(process -> process.grid().end()))
            .with("actions", actions.stream().map(ProjectView::variable).toList()));
  }

  /** The batches as they were read, variable by variable. */
  JsonFields batches() {
    Interpretation now = project.interpretation();
    Bioprocess process =
        now.process().orElseThrow(() -> new InputException(wording.of(now.problem())));
    List<Batch> shown = now.batches().stream().limit(MOST_SHOWN).toList();
    double end = shown.stream().mapToDouble(Batch::end).max().orElse(process.grid().end());
    List<JsonFields> variables = new ArrayList<>();
    for (State state : process.states().stream().filter(State::measured).toList()) {
      int i = process.stateIndex(state.name());
      variables.add(readings(variable(state), each(shown, batch -> batch.states().get(i)), end));
    }
    for (Measurement signal : process.measurements()) {
      Function<Batch, Series> read = batch -> batch.measurement(signal.name());
      variables.add(
          readings(
              new JsonFields()
                  .with("name", signal.name())
                  .with("unit", signal.unit())
                  .with("kind", "state"),
              each(shown, read),
              end));
    }
    for (Action action : process.actions()) {
      int j = process.actionIndex(action.name());
      variables.add(
          variable(action)
              .with(
                  "series",
                  each(shown, batch -> MinMaxDecimation.of(batch.actions().get(j), 0, end)))
              .with(
                  "figures",
                  each(shown, batch -> batch.given(j, 0, batch.end() + 2 * Series.INSTANT))));
    }
    return new JsonFields()
        .with("end_hours", end)
        .with("variables", variables)
        .with("batches", each(shown, batch -> Map.of("name", batch.id(), "hours", batch.end())));
  }

  private static JsonFields readings(JsonFields variable, List<Series> byBatch, double end) {
    return variable
        .with("series", byBatch.stream().map(it -> MinMaxDecimation.of(it, 0, end)).toList())
        .with("figures", byBatch.stream().map(it -> it.held(end)).toList());
  }

  private static <T> List<T> each(List<Batch> batches, Function<Batch, T> part) {
    return batches.stream().map(part).toList();
  }

  static JsonFields variable(State state) {
    var limits =
        Double.isFinite(state.max())
            ? List.of(Map.of("kind", "limit", "value", state.max()))
            : List.of();
    return new JsonFields()
        .with("name", state.name())
        .with("unit", state.unit())
        .with("kind", "state")
        .with("limits", limits);
  }

  static JsonFields variable(Action action) {
    return new JsonFields()
        .with("name", action.name())
        .with("unit", action.unit())
        .with("kind", action.dose() ? "dose" : "rate")
        .with("total_unit", Prices.totalUnit(action));
  }
}
