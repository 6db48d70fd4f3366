package org.feedpilot.cli.workbench;

import static java.util.Objects.requireNonNullElse;
import static org.feedpilot.cli.workbench.WorkbenchFolder.DESIGN;
import static org.feedpilot.cli.workbench.WorkbenchFolder.POLICY;
import static org.feedpilot.cli.workbench.WorkbenchFolder.REPORT;
import static org.feedpilot.cli.workbench.WorkbenchFolder.TWIN;
import static org.feedpilot.cli.workbench.WorkbenchFolder.VERDICT;

import io.javalin.config.RoutesConfig;
import io.javalin.http.ConflictResponse;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import io.javalin.http.NotFoundResponse;
import io.javalin.http.ServiceUnavailableResponse;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.feedpilot.agent.web.AccessFilter;
import org.feedpilot.agent.web.JsonBody;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.agent.web.StaticFiles;
import org.feedpilot.cli.workbench.JobRunner.Job;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.jspecify.annotations.Nullable;

/** The workbench's pages and API. Anyone on this machine may look, and an operator may change. */
final class WorkbenchRoutes {
  private static final String API = "/api/v1/";
  private static final String PAGES = "/org/feedpilot/cli/workbench/pages/";

  /** The report has styles of its own, and no scripts. */
  private static final String REPORT_POLICY =
      "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'";

  private interface Change {
    void make(Context request, JsonFields reply) throws IOException, InterruptedException;
  }

  private final AccessFilter access;
  private final WorkbenchFolder folder;
  private final JobRunner jobs;
  private final LocalReactors reactors;
  private final Project project;

  private final Uploads uploads;
  private final Object changes = new Object();
  private @Nullable WhatIf whatIf;

  WorkbenchRoutes(
      AccessFilter access, WorkbenchFolder folder, JobRunner jobs, LocalReactors reactors) {
    this.access = access;
    this.folder = folder;
    this.jobs = jobs;
    this.reactors = reactors;
    this.project = new Project(folder);

    this.uploads = new Uploads(folder);
  }

  void addTo(RoutesConfig routes) {
    StaticFiles.addTo(routes, PAGES);
    StaticFiles.addFolder(routes, "workbench", PAGES);
    routes.get("/" + REPORT, read(this::report));
    routes.get(API + "workbench", read(this::summary));
    routes.get(
        API + "batches",
        read(request -> ProjectView.of(folder, project).batches().sendTo(request)));
    routes.get(API + "job", read(request -> jobs.status(project.wording()).sendTo(request)));
    routes.get(API + "design.csv", read(this::designTable));
    routes.post(API + "what-if", read(this::whatIf));

    routes.post(API + "files", edit(this::upload));
    routes.post(
        API + "files/check",
        edit(
            (request, reply) ->
                uploads.place(name(request), JsonBody.read(request).get("bytes").notNegative())));
    routes.post(API + "files/remove", edit((request, reply) -> uploads.remove(name(request))));
    routes.post(API + "columns", edit((request, reply) -> project.correct(JsonBody.read(request))));
    routes.post(API + "columns/reset", edit((request, reply) -> project.guessAgain()));
    routes.post(
        API + "culture",
        edit((request, reply) -> project.describe(Answers.numbers(JsonBody.read(request)))));
    routes.post(API + "redraft", edit((request, reply) -> project.setOwnProcessAside()));
    routes.post(API + "train", edit((request, reply) -> train()));
    routes.post(API + "design", edit((request, reply) -> design(JsonBody.read(request))));
    routes.post(API + "cancel", change((request, reply) -> jobs.cancel()));
    routes.post(API + "reactors/hand", change((request, reply) -> reactors.startByHand(project)));
    routes.post(
        API + "reactors/twin",
        change((request, reply) -> reactors.startTwin(policy(), batchesOf(policy()))));
  }

  private Handler read(Handler handler) {
    return request -> {
      access.requireReader(request);
      handler.handle(request);
    };
  }

  /** Changes are made one at a time. */
  private Handler change(Change change) {
    return request -> {
      access.requireOperator(request);
      var reply = new JsonFields();
      synchronized (changes) {
        try {
          change.make(request, reply);
        } catch (InputException e) {
          throw new InputException(project.wording().of(String.valueOf(e.getMessage())), e);
        } catch (IOException | UncheckedIOException e) {
          throw new ServiceUnavailableResponse(
              "That could not be done: "
                  + folder.shorten(String.valueOf(e.getMessage()))
                  + ". Check the folder and its disk.");
        }
      }
      reply.sendTo(request);
    };
  }

  /** A change that must wait while a job reads the files. */
  private Handler edit(Change change) {
    return change(
        (request, reply) -> {
          jobs.requireIdle();
          change.make(request, reply);
        });
  }

  private void summary(Context request) {
    boolean operator = access.user(request).isPresent();
    // The job first: once it shows as done, its results are in the folder.
    JsonFields job = jobs.status(project.wording());
    ProjectView.of(folder, project)
        .summary()
        .with("operator", operator)
        .with("job", job)
        .with("reactors", reactors.status(operator))
        .sendTo(request);
  }

  private void upload(Context request, JsonFields reply) throws IOException {
    long length = request.req().getContentLengthLong();
    if (length < 0) {
      throw new HttpResponseException(
          HttpStatus.LENGTH_REQUIRED.getCode(), "Send the file with its Content-Length.");
    }
    reply.with("replaced", uploads.store(name(request), length, request.req().getInputStream()));
  }

  private static String name(Context request) {
    return requireNonNullElse(request.queryParam("name"), "");
  }

  private void train() throws IOException {
    Path file = project.processFile();
    Bioprocess process = ProcessFile.read(file);
    Function<Path, List<String>> arguments =
        out -> {
          var flags =
              new ArrayList<>(
                  List.of("--out=" + out.resolve(POLICY), "--report=" + out.resolve(REPORT)));
          if (Method.bestFor(process).learnsRates(process)) {
            flags.add("--equations=" + out.resolve(TWIN));
          }
          return onBatches(file, flags);
        };
    jobs.start(new Job("train", arguments, VERDICT, List.of(POLICY, REPORT, TWIN)));
  }

  private void design(Node request) throws IOException {
    var flags =
        new ArrayList<>(
            List.of("--batches=" + request.allow("batches", "cost").get("batches").integer()));
    request.find("cost").ifPresent(cost -> flags.add("--cost=" + cost.notNegative()));
    Path file = project.processFile();
    jobs.start(new Job("design", out -> onBatches(file, flags), DESIGN, List.of()));
  }

  private List<String> onBatches(Path process, List<String> flags) {
    return Stream.of(List.of("--process=" + process, "--json"), flags, folder.inputs())
        .flatMap(List::stream)
        .map(Object::toString)
        .toList();
  }

  private void report(Context request) throws IOException {
    request
        .header("Content-Security-Policy", REPORT_POLICY)
        .contentType("text/html; charset=utf-8")
        .result(Files.readAllBytes(existing(REPORT)));
  }

  private void designTable(Context request) {
    request
        .header("Content-Disposition", "attachment; filename=\"next-batches.csv\"")
        .contentType("text/csv; charset=utf-8")
        .result(Node.readJson(existing(DESIGN)).get("table").text());
  }

  private Path existing(String name) {
    if (!folder.has(name)) {
      throw new NotFoundResponse("There is no " + name + " yet.");
    }
    return folder.file(name);
  }

  private synchronized void whatIf(Context request) {
    Node question = JsonBody.read(request);
    Policy policy = policy();
    if (whatIf == null || !whatIf.policy().equals(policy)) {
      whatIf = new WhatIf(policy, batchesOf(policy));
    }
    Bioprocess trained = policy.model().process();
    Map<String, Double> answers = project.answers().culture();
    // The answers price this policy's process only while their variables and units are its own.
    Optional<Prices> prices =
        project
            .interpretation()
            .questionnaire()
            .map(it -> trained.stateIndex(it.prices().product().name()))
            .filter(product -> product >= 0)
            .map(product -> new Prices(trained, trained.states().get(product)))
            .filter(it -> it.questions().stream().allMatch(price -> price.isAnswered(answers)));
    whatIf.answer(question, prices, answers).sendTo(request);
  }

  private Policy policy() {
    return project.policy().orElseThrow(() -> new ConflictResponse("Train a policy first."));
  }

  /** The batches that the policy learnt from, if the folder still has just those. */
  private List<Batch> batchesOf(Policy policy) {
    Interpretation now = project.interpretation();
    return now.matches(policy) ? now.batches() : List.of();
  }
}
