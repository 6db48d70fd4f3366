package org.feedpilot.agent.console;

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
final class StaticFiles {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final Pattern FILE = Pattern.compile("(?:[\\w-]+[./])+(\\w+)");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "svg", "image/svg+xml");

  private StaticFiles() {}

  static void addTo(RoutesConfig routes) {
    routes.get("/", request -> send(request, "pages/", "index.html"));
    routes.get("/pages/<file>", request -> send(request, "pages/", request.pathParam("file")));
    routes.get("/uplot/<file>", request -> send(request, UPLOT, request.pathParam("file")));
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
