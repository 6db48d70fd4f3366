package org.feedpilot.connectors.opcua;

import static java.util.Comparator.comparingInt;
import static java.util.stream.Collectors.joining;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.eclipse.milo.opcua.sdk.client.DiscoveryClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfig;
import org.eclipse.milo.opcua.sdk.client.identity.AnonymousProvider;
import org.eclipse.milo.opcua.sdk.client.identity.IdentityProvider;
import org.eclipse.milo.opcua.sdk.client.identity.UsernameProvider;
import org.eclipse.milo.opcua.sdk.client.identity.X509IdentityProvider;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.security.CertificateValidator;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.UserTokenType;
import org.eclipse.milo.opcua.stack.core.types.structured.EndpointDescription;
import org.eclipse.milo.opcua.stack.core.util.EndpointUtil;
import org.eclipse.milo.opcua.stack.core.util.Lists;
import org.eclipse.milo.opcua.stack.transport.client.tcp.OpcTcpClientTransportConfigBuilder;
import org.feedpilot.connectors.opcua.ServerSettings.Login;
import org.feedpilot.connectors.opcua.ServerSettings.SecurityMode;

/** Opens a session: finds the endpoint with the configured security, checks it, and logs in. */
final class SessionOpener {
  private static final String APPLICATION = "Feedpilot";

  /** Weakest first. The policies that the standard has withdrawn are left out. */
  private static final List<String> POLICIES =
      List.of(
          SecurityPolicy.Aes128_Sha256_RsaOaep.getUri(),
          SecurityPolicy.Basic256Sha256.getUri(),
          SecurityPolicy.Aes256_Sha256_RsaPss.getUri());

  /**
   * A frozen agent may have checked its lease and not yet sent the write. The server refuses that
   * write once the session has timed out, so a successor waits for so long. Few servers grant less.
   */
  static final Duration SHARED_SESSION_TIMEOUT = Duration.ofSeconds(5);

  private final ServerSettings server;
  private final Duration timeout;
  private final Duration sessionTimeout;

  SessionOpener(ServerSettings server) {
    this(server, /* shared= */ false);
  }

  /** {@code shared} says whether other agents may take the session's reactors over. */
  SessionOpener(ServerSettings server, boolean shared) {
    this.server = server;
    timeout = server.timing().timeout();
    // Short in any case, so that a crashed agent's session soon frees its place.
    sessionTimeout = shared ? SHARED_SESSION_TIMEOUT : timeout.multipliedBy(3);
  }

  OpcUaSession open() throws OpcUaException {
    try {
      // The identity comes first, so that it can be handed to the server's owner beforehand.
      if (server.security() != SecurityMode.NONE) {
        pki();
      }
      return connect(choose(discover()));
    } catch (IOException | UncheckedIOException e) {
      throw new OpcUaException(String.valueOf(e.getMessage()));
    }
  }

  private List<EndpointDescription> discover() throws OpcUaException {
    try {
      return OpcUaSession.await(
          DiscoveryClient.getEndpoints(server.endpoint(), this::setTimeouts),
          timeout.multipliedBy(2));
    } catch (OpcUaException e) {
      throw new OpcUaException(
          "Cannot reach %s (%s). Check the address, and that the server is running."
              .formatted(server.endpoint(), e.reason()));
    }
  }

  private EndpointDescription choose(List<EndpointDescription> offered) throws OpcUaException {
    var secured = offered.stream().filter(this::hasSecurity).toList();
    if (secured.isEmpty()) {
      throw new OpcUaException(
          "The server has no endpoint for security: "
              + server.security().name().toLowerCase(Locale.ROOT)
              + ". It offers "
              + offered.stream().map(SessionOpener::describe).distinct().collect(joining(", "))
              + ". Change the server's endpoints, or security: in the agent file.");
    }
    var strength =
        comparingInt((EndpointDescription it) -> POLICIES.indexOf(it.getSecurityPolicyUri()));
    Optional<EndpointDescription> best = secured.stream().filter(this::takesLogin).max(strength);
    if (best.isEmpty()) {
      String problem = "The server takes no login of the kind " + tokenType();
      throw new OpcUaException(problem + ". Change login: in the agent file.");
    }
    // A server often advertises a name that only it can resolve.
    return EndpointUtil.updateUrl(best.get(), host(), EndpointUtil.getPort(server.endpoint()));
  }

  private boolean hasSecurity(EndpointDescription endpoint) {
    MessageSecurityMode mode = endpoint.getSecurityMode();
    boolean strong = POLICIES.contains(String.valueOf(endpoint.getSecurityPolicyUri()));
    return switch (server.security()) {
      case NONE -> mode == MessageSecurityMode.None;
      case SIGN -> strong && mode == MessageSecurityMode.Sign;
      case ENCRYPT -> strong && mode == MessageSecurityMode.SignAndEncrypt;
    };
  }

  private boolean takesLogin(EndpointDescription endpoint) {
    return Lists.ofNullable(endpoint.getUserIdentityTokens()).stream()
        .anyMatch(policy -> policy.getTokenType() == tokenType());
  }

  private UserTokenType tokenType() {
    if (server.login() instanceof Login.Anonymous) {
      return UserTokenType.Anonymous;
    }
    return server.login() instanceof Login.Password
        ? UserTokenType.UserName
        : UserTokenType.Certificate;
  }

  private OpcUaSession connect(EndpointDescription endpoint) throws OpcUaException, IOException {
    var config =
        OpcUaClientConfig.builder()
            .setEndpoint(endpoint)
            .setApplicationName(LocalizedText.english(APPLICATION))
            .setApplicationUri("urn:feedpilot:agent")
            .setProductUri("urn:feedpilot")
            .setSessionName(() -> APPLICATION)
            .setRequestTimeout(uint(timeout.toMillis()))
            .setSessionTimeout(uint(sessionTimeout.toMillis()))
            .setKeepAliveInterval(uint(sessionTimeout.dividedBy(3).toMillis()))
            .setKeepAliveTimeout(uint(timeout.toMillis()))
            .setIdentityProvider(identity(endpoint));
    if (server.security() != SecurityMode.NONE) {
      Pki pki = pki();
      config
          .setCertificateValidator(trust(endpoint))
          .setApplicationUri(pki.applicationUri())
          .setKeyPair(pki.keyPair())
          .setCertificate(pki.certificate())
          .setCertificateChain(new X509Certificate[] {pki.certificate()});
    }
    var transport = new OpcTcpClientTransportConfigBuilder();
    setTimeouts(transport);
    try {
      return OpcUaSession.open(config.build(), new OneSessionTransport(transport.build()), timeout);
    } catch (OpcUaException refusal) {
      throw new OpcUaException(explain(refusal), refusal.code());
    }
  }

  private IdentityProvider identity(EndpointDescription endpoint)
      throws OpcUaException, IOException {
    if (server.login() instanceof Login.Password login) {
      if (server.security() != SecurityMode.ENCRYPT && exposesPassword(endpoint)) {
        throw new OpcUaException(
            "This endpoint would take the password as plain text. Set security: encrypt.");
      }
      return new UsernameProvider(login.user(), login.password(), trust(endpoint));
    }
    if (server.login() instanceof Login.Certificate login) {
      X509Certificate certificate = Pki.readCertificate(login.certificate());
      return new X509IdentityProvider(certificate, Pki.readKey(login.key(), certificate));
    }
    return AnonymousProvider.INSTANCE;
  }

  /** Milo uses the first policy for passwords, which inherits the endpoint's if it names none. */
  private static boolean exposesPassword(EndpointDescription endpoint) {
    String policy =
        Lists.ofNullable(endpoint.getUserIdentityTokens()).stream()
            .filter(token -> token.getTokenType() == UserTokenType.UserName)
            .findFirst()
            .map(token -> token.getSecurityPolicyUri())
            .filter(uri -> !uri.isEmpty())
            .orElse(endpoint.getSecurityPolicyUri());
    return SecurityPolicy.None.getUri().equals(policy);
  }

  private CertificateValidator trust(EndpointDescription endpoint) throws OpcUaException {
    return ServerTrust.verify(endpoint, host(), pki());
  }

  /** The server's certificate has passed by now, so a security failure is its refusal of ours. */
  private String explain(OpcUaException refusal) {
    String status = " (" + refusal.reason() + "). ";
    if (refusal.refusedLogin()) {
      return "The server refused the login" + status + "Check login: in the agent file.";
    }
    if (refusal.code() == StatusCodes.Bad_TooManySessions) {
      return "The server has no free session" + status + "Close another client, or wait for one.";
    }
    boolean certificate =
        refusal.code() == StatusCodes.Bad_SecurityChecksFailed
            || refusal.reason().startsWith("Bad_Certificate");
    // Some servers disconnect a client that they do not trust, and give no reason.
    boolean disconnected = refusal.code() == StatusCodes.Bad_ConnectionClosed;
    if (server.security() != SecurityMode.NONE && (certificate || disconnected)) {
      Pki pki = pki();
      String cause =
          certificate ? "The server refused" : "The server hung up, and may have refused";
      return "%s Feedpilot's certificate, thumbprint %s%sAdd %s to the server's trusted certificates."
          .formatted(cause, Pki.thumbprint(pki.certificate()), status, pki.certificateFile());
    }
    return "The server gave no session" + status + "Its own log may say why.";
  }

  private Pki pki() {
    return Pki.open(server.pki(), APPLICATION);
  }

  private String host() {
    return String.valueOf(EndpointUtil.getHost(server.endpoint()));
  }

  private void setTimeouts(OpcTcpClientTransportConfigBuilder transport) {
    transport
        .setConnectTimeout(uint(timeout.toMillis()))
        .setAcknowledgeTimeout(uint(timeout.toMillis()));
  }

  static String describe(EndpointDescription endpoint) {
    String policy = String.valueOf(endpoint.getSecurityPolicyUri());
    return endpoint.getSecurityMode() == MessageSecurityMode.None
        ? "no security"
        : endpoint.getSecurityMode() + " with " + policy.substring(policy.indexOf('#') + 1);
  }
}
