package org.feedpilot.cli.workbench;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.access.ConsoleSettings;
import org.feedpilot.agent.access.Users;
import org.feedpilot.agent.web.AccessFilter;
import org.feedpilot.agent.web.ConsoleSocket;
import org.feedpilot.agent.web.WebServer;
import org.feedpilot.cli.operation.ShutdownList;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;

/** The workbench's parts, and its server. It listens on this machine only. */
public final class Workbench implements AutoCloseable {
  private final ShutdownList closers = new ShutdownList();
  private final WebServer server;
  private final String operator;

  /** Starts serving a folder. {@code program} is the main class whose commands it runs. */
  public Workbench(Path path, Optional<Integer> port, Class<?> program, PrintWriter err) {
    String user = System.getProperty("user.name", "");
    operator = Users.isName(user) ? user : "operator";
    Optional<Node> section =
        port.map(it -> Node.parseJson(Json.line(Map.of("port", it)), "--port"));
    var settings = ConsoleSettings.read(section, path, Map.of());
    try {
      var folder = WorkbenchFolder.open(path);
      closers.push(folder::close);
      var jobs = new JobRunner(folder, program);
      closers.push(jobs::cancel);
      var reactors = new LocalReactors(folder, operator, err);
      closers.push(reactors::close);
      var routes = new WorkbenchRoutes(new AccessFilter(settings), folder, jobs, reactors);
      server = new WebServer(ConsoleSocket.bind(settings), routes::addTo);
      closers.push(server::close);
    } catch (RuntimeException e) {
      closers.close();
      throw e;
    }
  }

  /** A link that signs an operator in, until the workbench stops. */
  public String signInLink() {
    return server.signInLink(operator);
  }

  @Override
  public void close() {
    closers.close();
  }
}
