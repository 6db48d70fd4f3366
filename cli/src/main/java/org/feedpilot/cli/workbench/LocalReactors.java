package org.feedpilot.cli.workbench;

import static org.feedpilot.cli.workbench.WorkbenchFolder.POLICY;
import static org.feedpilot.cli.workbench.WorkbenchFolder.PROCESS;
import static org.feedpilot.cli.workbench.WorkbenchFolder.REACTOR;
import static org.feedpilot.cli.workbench.WorkbenchFolder.TWIN;

import io.javalin.http.ConflictResponse;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.function.Uncheck;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.cli.operation.AgentApplication;
import org.feedpilot.cli.simulation.Twin;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.ProcessFile;
import org.jspecify.annotations.Nullable;

/** The agents that the workbench starts: one for a reactor with no link, and one on a twin. */
final class LocalReactors implements AutoCloseable {
  private static final String AGENT = "agent.yaml";
  private static final String PAST = "past";
  private static final String AGENT_FILE =
"""
# A reactor that is fed by hand. `feedpilot run --config agent.yaml` runs it without the workbench.
format: 1
store: store
reactors:
  BR1: {process: process.yaml, policy: policy.json}
refit: {past: past}
""";

  private final WorkbenchFolder folder;

  /** It has its own copy of the files, so that work in the workbench never disturbs a batch. */
  private final Path home;

  private final String operator;
  private final PrintWriter err;
  private @Nullable AgentApplication byHand;
  private String byHandLink = "";
  private @Nullable Twin twin;

  LocalReactors(WorkbenchFolder folder, String operator, PrintWriter err) {
    this.folder = folder;
    this.home = folder.file(REACTOR);
    this.operator = operator;
    this.err = err;
  }

  /** The process file whose equations can stand in for the culture. */
  static Optional<Path> twinFile(WorkbenchFolder folder, Policy policy) {
    String name = policy.model().process().kinetics().isPresent() ? PROCESS : TWIN;
    return Optional.of(folder.file(name)).filter(Files::exists);
  }

  /** Starts the agent, with the newest policy unless a batch is under way. */
  synchronized void startByHand(Project project) throws IOException {
    if (byHand == null && Files.exists(home.resolve(AGENT))) {
      open();
    }
    if (byHand == null
        || (hasOlderPolicy() && !isUnderWay() && project.interpretation().described())) {
      Path process = project.processFile();
      PolicyFile.read(folder.file(POLICY), ProcessFile.read(process));
      stopByHand();
      install(process);
      open();
    }
  }

  private void install(Path process) throws IOException {
    WorkbenchFolder.delete(home.resolve(PAST));
    Files.createDirectories(home.resolve(PAST));
    for (Path table : folder.tables()) {
      Path copy = home.resolve(PAST).resolve(folder.name(table));
      Files.createDirectories(copy.getParent());
      Files.copy(table, copy);
    }
    Documents.write(home.resolve(PROCESS), Files.readString(process));
    Documents.write(home.resolve(POLICY), Files.readString(folder.file(POLICY)));
    if (!Files.exists(home.resolve(AGENT))) {
      Documents.write(home.resolve(AGENT), AGENT_FILE);
    }
  }

  private void open() {
    var application = new AgentApplication(AgentFile.read(home.resolve(AGENT)), err);
    byHand = application;
    application.agent().connect();
    byHandLink = application.console().signInLink(operator);
  }

  private boolean hasOlderPolicy() {
    Path own = home.resolve(POLICY);
    return folder.has(POLICY)
        && Files.exists(own)
        && Uncheck.get(() -> Files.mismatch(own, folder.file(POLICY))) >= 0;
  }

  private boolean isUnderWay() {
    return byHand != null
        && byHand.agent().reactors().stream()
            .flatMap(reactor -> reactor.snapshot().status().batch().stream())
            .anyMatch(batch -> batch.state().isUnderWay());
  }

  /** Starts a simulated batch, in place of any earlier one. */
  synchronized void startTwin(Policy policy, List<Batch> past)
      throws IOException, InterruptedException {
    Path process =
        twinFile(folder, policy)
            .orElseThrow(
                () ->
                    new ConflictResponse(
                        "A twin needs a policy that was trained with what is in the feed."));
    stopTwin();
    twin = Twin.start(process, policy, past, err);
  }

  /** A link signs its user in, so only an operator gets it. */
  synchronized JsonFields status(boolean forOperator) {
    return new JsonFields()
        .with(
            "hand",
            new JsonFields()
                .with("link", forOperator ? byHandLink : "")
                .with("used", Files.exists(home.resolve(AGENT)))
                .with("older_policy", hasOlderPolicy())
                .with("under_way", isUnderWay()))
        .with(
            "twin", new JsonFields().with("link", forOperator && twin != null ? twin.link() : ""));
  }

  private void stopByHand() {
    if (byHand != null) {
      byHand.close();
      byHand = null;
      byHandLink = "";
    }
  }

  private void stopTwin() {
    if (twin != null) {
      twin.close();
      twin = null;
    }
  }

  @Override
  public synchronized void close() {
    stopTwin();
    stopByHand();
  }
}
