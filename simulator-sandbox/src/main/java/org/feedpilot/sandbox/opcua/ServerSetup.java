package org.feedpilot.sandbox.opcua;

import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.eclipse.milo.opcua.sdk.server.EndpointConfig;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfig;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfigBuilder;
import org.eclipse.milo.opcua.sdk.server.identity.AnonymousIdentityValidator;
import org.eclipse.milo.opcua.sdk.server.identity.CompositeValidator;
import org.eclipse.milo.opcua.sdk.server.identity.IdentityValidator;
import org.eclipse.milo.opcua.sdk.server.identity.UsernameIdentityValidator;
import org.eclipse.milo.opcua.sdk.server.identity.X509IdentityValidator;
import org.eclipse.milo.opcua.stack.core.security.DefaultApplicationGroup;
import org.eclipse.milo.opcua.stack.core.security.DefaultCertificateManager;
import org.eclipse.milo.opcua.stack.core.security.DefaultServerCertificateValidator;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateStore;
import org.eclipse.milo.opcua.stack.core.security.RsaSha256CertificateFactory;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.eclipse.milo.opcua.stack.core.types.structured.UserTokenPolicy;
import org.eclipse.milo.opcua.stack.core.util.validation.ValidationCheck;
import org.feedpilot.connectors.opcua.Pki;

/** Builds Milo's configuration for a {@link ServerSecurity}: endpoints, certificates and logins. */
final class ServerSetup {
  private static final String NAME = "Feedpilot sandbox";
  private static final List<SecurityPolicy> POLICIES =
      List.of(
          SecurityPolicy.Basic256Sha256,
          SecurityPolicy.Aes128_Sha256_RsaOaep,
          SecurityPolicy.Aes256_Sha256_RsaPss);

  private ServerSetup() {}

  static OpcUaServerConfig configure(ServerSecurity security, int port) {
    OpcUaServerConfigBuilder server =
        OpcUaServerConfig.builder()
            .setApplicationName(LocalizedText.english(NAME))
            .setProductUri("urn:feedpilot");
    EndpointConfig.Builder endpoint =
        EndpointConfig.newBuilder()
            .setBindAddress(OpcUaPlantServer.HOST)
            .setHostname(OpcUaPlantServer.HOST)
            .setBindPort(port);
    if (security instanceof ServerSecurity.Secured secured) {
      return secure(server, endpoint, secured).build();
    }
    return server
        .setApplicationUri("urn:feedpilot:sandbox-server")
        .setCertificateManager(new DefaultCertificateManager(new MemoryCertificateQuarantine()))
        .setEndpoints(atBothPaths(endpoint))
        .build();
  }

  private static OpcUaServerConfigBuilder secure(
      OpcUaServerConfigBuilder server,
      EndpointConfig.Builder endpoint,
      ServerSecurity.Secured secured) {
    Pki pki = Pki.open(secured.pki(), NAME);
    var logins = new ArrayList<IdentityValidator>();
    var tokens = new ArrayList<UserTokenPolicy>();
    if (secured.account().isPresent()) {
      ServerSecurity.Account account = secured.account().get();
      tokens.add(OpcUaServerConfig.USER_TOKEN_POLICY_USERNAME);
      logins.add(
          new UsernameIdentityValidator(
              given -> account.accepts(given.getUsername(), given.getPassword())));
    }
    if (secured.certificateLogin()) {
      tokens.add(OpcUaServerConfig.USER_TOKEN_POLICY_X509);
      logins.add(
          new X509IdentityValidator(
              user -> pki.trustList().getTrustedCertificates().contains(user)));
    }
    if (logins.isEmpty()) {
      tokens.add(OpcUaServerConfig.USER_TOKEN_POLICY_ANONYMOUS);
      logins.add(AnonymousIdentityValidator.INSTANCE);
    }
    tokens.forEach(endpoint::addTokenPolicy);
    endpoint.setCertificate(pki.certificate());

    var endpoints = new LinkedHashSet<EndpointConfig>();
    for (SecurityPolicy policy : POLICIES) {
      for (var mode : List.of(MessageSecurityMode.SignAndEncrypt, MessageSecurityMode.Sign)) {
        endpoints.addAll(atBothPaths(endpoint.setSecurityPolicy(policy).setSecurityMode(mode)));
      }
    }
    return server
        .setApplicationUri(pki.applicationUri())
        .setCertificateManager(new DefaultCertificateManager(pki.quarantine(), identity(pki)))
        .setIdentityValidator(new CompositeValidator(logins))
        .setEndpoints(endpoints);
  }

  /** People type the address with and without its path. */
  private static Set<EndpointConfig> atBothPaths(EndpointConfig.Builder endpoint) {
    EndpointConfig withPath = endpoint.copy().setPath(OpcUaPlantServer.PATH).build();
    return new LinkedHashSet<>(List.of(withPath, endpoint.copy().setPath("").build()));
  }

  private static DefaultApplicationGroup identity(Pki pki) {
    var fromFolder =
        new RsaSha256CertificateFactory() {
          @Override
          protected KeyPair createRsaSha256KeyPair() {
            return pki.keyPair();
          }

          @Override
          protected X509Certificate[] createRsaSha256CertificateChain(KeyPair keys) {
            return new X509Certificate[] {pki.certificate()};
          }
        };
    var checks = Set.of(ValidationCheck.VALIDITY, ValidationCheck.APPLICATION_URI);
    var clients = new DefaultServerCertificateValidator(pki.trustList(), checks, pki.quarantine());
    try {
      return DefaultApplicationGroup.createAndInitialize(
          pki.trustList(), new MemoryCertificateStore(), fromFolder, clients);
    } catch (Exception e) {
      throw new IllegalStateException("cannot load the server's certificate: " + e.getMessage(), e);
    }
  }
}
