package org.feedpilot.agent.notification;

import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLException;
import org.feedpilot.engine.document.Json;

/** Posts JSON. Any part of the address but its host may be a secret. */
final class WebhookChannel implements Channel {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final URI address;
  private final Optional<String> token;

  // Many small servers mishandle an upgrade to HTTP/2. By default, no redirect is followed.
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT).build();

  WebhookChannel(URI address, Optional<String> token) {
    this.address = address;
    this.token = token;
  }

  @Override
  public String name() {
    return "webhook to " + address.getHost();
  }

  @Override
  public void send(Digest digest) throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(address)
            .timeout(TIMEOUT)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body(digest)));
    token.ifPresent(secret -> request.header("Authorization", "Bearer " + secret));
    int status = status(request.build());
    if (status / 100 != 2) {
      throw new IOException("it answered with status " + status);
    }
  }

  /** The answer's body is not read, so one that never ends holds nothing up. */
  private int status(HttpRequest request) throws IOException, InterruptedException {
    try {
      HttpResponse<InputStream> response =
          client.send(request, HttpResponse.BodyHandlers.ofInputStream());
      response.body().close();
      return response.statusCode();
    } catch (HttpTimeoutException e) {
      throw new IOException("it did not answer within " + TIMEOUT.toSeconds() + " s", e);
    } catch (ConnectException e) {
      throw new IOException("it cannot be reached", e);
    } catch (SSLException e) {
      throw new IOException("TLS failed: " + e.getMessage(), e);
    } catch (IOException e) {
      throw new IOException("it gave no HTTP answer", e);
    }
  }

  private static String body(Digest digest) {
    List<Notification> all = digest.notifications();
    Map<String, Object> fields = all.get(0).fields();
    fields.put("text", digest.headline());
    fields.put("more", all.stream().skip(1).map(Notification::fields).toList());
    fields.put("dropped", digest.dropped());
    return Json.line(fields);
  }
}
