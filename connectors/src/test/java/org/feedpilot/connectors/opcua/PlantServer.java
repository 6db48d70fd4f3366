package org.feedpilot.connectors.opcua;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.eclipse.milo.opcua.sdk.server.EndpointConfig;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfig;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfigLimits;
import org.eclipse.milo.opcua.sdk.server.identity.AnonymousIdentityValidator;
import org.eclipse.milo.opcua.sdk.server.identity.CompositeValidator;
import org.eclipse.milo.opcua.sdk.server.identity.UsernameIdentityValidator;
import org.eclipse.milo.opcua.sdk.server.identity.X509IdentityValidator;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.security.CertificateStore;
import org.eclipse.milo.opcua.stack.core.security.DefaultApplicationGroup;
import org.eclipse.milo.opcua.stack.core.security.DefaultCertificateManager;
import org.eclipse.milo.opcua.stack.core.security.DefaultServerCertificateValidator;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateStore;
import org.eclipse.milo.opcua.stack.core.security.MemoryTrustListManager;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.eclipse.milo.opcua.stack.core.types.structured.UserTokenPolicy;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransport;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransportConfig;

/** A real Milo server on loopback, with the options that a test asks for. */
final class PlantServer implements AutoCloseable {
  static final String NAMESPACE = "urn:test:plant";
  static final String PASSWORD = "correct horse";

  static final class ServerOptions {
    int port;
    String advertisedHost = "127.0.0.1";
    String applicationUri = "urn:test:server";
    boolean decoyFirst;
    int sessions = 100;
    int nodesPerCall = 10_000;
    int monitoredItems = 10_000;
    double fastestMillis = 10;
    SecurityPolicy policy = SecurityPolicy.Basic256Sha256;
    KeyPair keys;
    X509Certificate certificate;
    X509Certificate user;
    UserTokenPolicy passwords = OpcUaServerConfig.USER_TOKEN_POLICY_USERNAME;
  }

  final ServerOptions options = new ServerOptions();
  final MemoryTrustListManager trusted = new MemoryTrustListManager();
  final AtomicInteger logins = new AtomicInteger();
  final OpcUaServer milo;
  final PlantNodes nodes;
  final PlantNodes decoy;

  PlantServer(Consumer<ServerOptions> choose) throws Exception {
    choose.accept(options);
    if (options.port == 0) {
      options.port = freePort();
    }
    var config =
        OpcUaServerConfig.builder()
            .setApplicationName(LocalizedText.english("Plant"))
            .setApplicationUri(options.applicationUri)
            .setEndpoints(endpoints())
            .setLimits(limits())
            .setCertificateManager(certificates())
            .setIdentityValidator(
                new CompositeValidator(
                    AnonymousIdentityValidator.INSTANCE,
                    new UsernameIdentityValidator(
                        login ->
                            logins.incrementAndGet() > 0 && login.getPassword().equals(PASSWORD)),
                    new X509IdentityValidator(certificate -> certificate.equals(options.user))))
            .build();
    milo =
        new OpcUaServer(
            config,
            profile -> new OpcTcpServerTransport(OpcTcpServerTransportConfig.newBuilder().build()));
    milo.getNamespaceTable().add(options.decoyFirst ? "urn:test:decoy" : NAMESPACE);
    nodes = new PlantNodes(milo, NAMESPACE);
    decoy = new PlantNodes(milo, "urn:test:decoy");
    nodes.startup();
    decoy.startup();
  }

  PlantServer start() throws Exception {
    milo.startup().get();
    return this;
  }

  int sessions() {
    return milo.getSessionManager().getAllSessions().size();
  }

  List<UInteger> subscriptions() {
    return List.copyOf(milo.getSubscriptions().keySet());
  }

  /** Forgets every subscription without notifying its client. */
  void loseSubscriptions() {
    for (var subscription : List.copyOf(milo.getSubscriptions().values())) {
      subscription.getSubscriptionManager().removeSubscription(subscription.getId());
      milo.getSubscriptions().remove(subscription.getId());
      subscription.deleteSubscription();
    }
  }

  static int freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  private Set<EndpointConfig> endpoints() {
    var plain =
        EndpointConfig.newBuilder()
            .setBindAddress("127.0.0.1")
            .setHostname(options.advertisedHost)
            .setBindPort(options.port)
            .setCertificate(options.certificate)
            .addTokenPolicies(
                OpcUaServerConfig.USER_TOKEN_POLICY_ANONYMOUS,
                options.passwords,
                OpcUaServerConfig.USER_TOKEN_POLICY_X509);
    var endpoints = new HashSet<>(List.of(plain.build()));
    if (options.certificate != null) {
      for (var mode : List.of(MessageSecurityMode.Sign, MessageSecurityMode.SignAndEncrypt)) {
        endpoints.add(plain.copy().setSecurityPolicy(options.policy).setSecurityMode(mode).build());
      }
    }
    return endpoints;
  }

  private DefaultCertificateManager certificates() throws Exception {
    var rejected = new MemoryCertificateQuarantine();
    if (options.certificate == null) {
      return new DefaultCertificateManager(rejected);
    }
    var store = new MemoryCertificateStore();
    store.set(
        NodeIds.RsaSha256ApplicationCertificateType,
        new CertificateStore.Entry(
            options.keys.getPrivate(), new X509Certificate[] {options.certificate}));
    var validator = new DefaultServerCertificateValidator(trusted, rejected);
    return new DefaultCertificateManager(
        rejected, DefaultApplicationGroup.createAndInitialize(trusted, store, null, validator));
  }

  private OpcUaServerConfigLimits limits() {
    return new OpcUaServerConfigLimits() {
      @Override
      public UInteger getMaxSessions() {
        return uint(options.sessions);
      }

      @Override
      public UInteger getMaxNodesPerRead() {
        return uint(options.nodesPerCall);
      }

      @Override
      public UInteger getMaxNodesPerWrite() {
        return uint(options.nodesPerCall);
      }

      @Override
      public UInteger getMaxMonitoredItemsPerCall() {
        return uint(options.nodesPerCall);
      }

      @Override
      public UInteger getMaxMonitoredItemsPerSession() {
        return uint(options.monitoredItems);
      }

      @Override
      public Double getMinPublishingInterval() {
        return options.fastestMillis;
      }

      @Override
      public Double getMinSupportedSampleRate() {
        return options.fastestMillis;
      }
    };
  }

  @Override
  public void close() {
    milo.shutdown().join();
    nodes.shutdown();
    decoy.shutdown();
  }
}
