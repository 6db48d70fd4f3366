package org.feedpilot.agent.web;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.NotFoundResponse;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The browser's files, from the class path. They hold no data, so anyone may load them. Javalin's
 * own handler cannot serve uPlot: it needs folder entries, which that jar lacks.
 */
public final class StaticFiles {
  /** The console's folder, whose styles, charts and dialogs other pages use too. */
  public static final String CONSOLE = "/org/feedpilot/agent/console/pages/";

  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final Pattern FILE = Pattern.compile("(?:[\\w-]+[./])+(\\w+)");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "svg", "image/svg+xml");

  private StaticFiles() {}

  /** Serves the index.html of a folder on the class path, with the console's files and uPlot. */
  public static void addTo(RoutesConfig routes, String home) {
    routes.get("/", request -> send(request, home, "index.html"));
    addFolder(routes, "pages", CONSOLE);
    addFolder(routes, "uplot", UPLOT);
  }

  /** Serves a folder on the class path below /name/. */
  public static void addFolder(RoutesConfig routes, String name, String folder) {
    routes.get("/" + name + "/<file>", request -> send(request, folder, request.pathParam("file")));
  }

  private static void send(Context request, String folder, String file) {
    Matcher name = FILE.matcher(file);
    String type = file.length() < 100 && name.matches() ? TYPES.get(name.group(1)) : null;
    InputStream content =
        type == null ? null : StaticFiles.class.getResourceAsStream(folder + file);
    if (type == null || content == null) {
      throw new NotFoundResponse("There is no such file.");
    }
    request.contentType(type).result(content);
  }
}
