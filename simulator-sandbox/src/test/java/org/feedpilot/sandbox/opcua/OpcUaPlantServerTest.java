package org.feedpilot.sandbox.opcua;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.sdk.client.DiscoveryClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfigBuilder;
import org.eclipse.milo.opcua.sdk.client.identity.AnonymousProvider;
import org.eclipse.milo.opcua.sdk.client.identity.IdentityProvider;
import org.eclipse.milo.opcua.sdk.client.identity.UsernameProvider;
import org.eclipse.milo.opcua.sdk.client.identity.X509IdentityProvider;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExtensionObject;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.EUInformation;
import org.eclipse.milo.opcua.stack.core.types.structured.EndpointDescription;
import org.feedpilot.connectors.opcua.Pki;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.sandbox.plant.FaultFile;
import org.feedpilot.sandbox.plant.Pace;
import org.feedpilot.sandbox.plant.Plant;
import org.feedpilot.sandbox.plant.PlantSettings;
import org.feedpilot.sandbox.plant.Watchdog;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A plain Milo client against the sandbox in lock step. */
class OpcUaPlantServerTest {
  private static final Bioprocess PROCESS = ProcessFile.read(Path.of("config/yarrowia.yaml"));
  private static final Duration TIMEOUT = Duration.ofSeconds(60);

  @TempDir private Path folder;
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private Plant plant;
  private OpcUaPlantServer server;
  private OpcUaClient client;

  @AfterEach
  void closeAll() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }

  private void serve(ServerSecurity security, String... faults) {
    var reader = new FaultFile(PROCESS, PlantSettings.names(2));
    plant =
        new Plant(
            new PlantSettings(
                PROCESS,
                Variation.NONE,
                1,
                "test",
                2,
                1,
                new Pace(3600, true, 1, Duration.ZERO),
                Watchdog.DEFAULT,
                Stream.of(faults).map(reader::parse).toList()));
    opened.push(plant);
    server = new OpcUaPlantServer(plant, 0, security);
    opened.push(server);
    plant.start();
  }

  private void connect(MessageSecurityMode mode, Consumer<OpcUaClientConfigBuilder> config)
      throws UaException {
    client =
        OpcUaClient.create(
            server.endpoint(),
            offered -> offered.stream().filter(it -> it.getSecurityMode() == mode).findFirst(),
            transport -> {},
            config);
    opened.push(client::disconnect);
    client.connect();
  }

  private void connect() throws UaException {
    connect(MessageSecurityMode.None, config -> {});
  }

  private void connect(Pki clientPki, IdentityProvider login) throws UaException {
    connect(
        MessageSecurityMode.SignAndEncrypt,
        config ->
            config
                .setApplicationUri(clientPki.applicationUri())
                .setKeyPair(clientPki.keyPair())
                .setCertificate(clientPki.certificate())
                .setCertificateChain(new X509Certificate[] {clientPki.certificate()})
                .setIdentityProvider(login));
  }

  private NodeId node(String path) {
    return new NodeId(client.getNamespaceTable().getIndex(OpcUaPlantServer.NAMESPACE), path);
  }

  private DataValue read(String path) throws UaException {
    return client.readValue(0, TimestampsToReturn.Both, node(path));
  }

  private Object value(String path) throws UaException {
    return read(path).value().value();
  }

  private long write(String path, Object value) throws UaException {
    var values = List.of(DataValue.valueOnly(new Variant(value)));
    return client.writeValues(List.of(node(path)), values).get(0).value();
  }

  @Test
  void aClientReadsSensorsWritesASetpointAndStepsOneReactor() throws Exception {
    serve(new ServerSecurity.Open(), "kind: dead, sensor: nitrogen, at: 4");
    connect();
    assertThat(value("BR1.Batch.Id")).isEqualTo("BR1-test-001");
    assertThat(value("BR1.Batch.State")).isEqualTo("running");
    assertThat(value("BR1.Sensors.oil")).isEqualTo(30.0);
    var unit = (ExtensionObject) value("BR1.Sensors.oil.EngineeringUnits");
    assertThat(
            ((EUInformation) unit.decode(client.getStaticEncodingContext()))
                .getDisplayName()
                .text())
        .isEqualTo("g/L");
    assertThat(read("BR1.Sensors.lipid").statusCode().value())
        .as("an unmeasured state has no tag")
        .isEqualTo(StatusCodes.Bad_NodeIdUnknown);

    assertThat(write("BR1.Setpoints.feed", 0.01)).isZero();
    assertThat(write("BR1.Setpoints.feed", Double.NaN)).isEqualTo(StatusCodes.Bad_OutOfRange);
    assertThat(write("BR1.Setpoints.feed", "1")).isEqualTo(StatusCodes.Bad_TypeMismatch);
    assertThat(write("BR1.Sensors.oil", 1.0)).isEqualTo(StatusCodes.Bad_UserAccessDenied);
    assertThat(write("BR1.DecidedAt", 0.0)).isZero();

    assertThat(value("BR1.Batch.Time")).isEqualTo(4.0);
    assertThat(value("BR1.ReadBacks.feed")).isEqualTo(0.01);
    assertThat((double) value("BR1.Sensors.oil")).isGreaterThan(60);
    assertThat(read("BR1.Sensors.nitrogen").statusCode().isBad()).isTrue();
    assertThat(value("BR2.Batch.Time")).isEqualTo(0.0);
  }

  @Test
  void aLostLinkKeepsTheSessionAndARestartMovesTheNamespace() throws Exception {
    serve(
        new ServerSecurity.Open(),
        "kind: lost_link, at: 1, for: 1, reactor: BR1",
        "kind: restart, at: 5, for: 1, reactor: BR1");
    connect();
    NodeId session = client.getSession().getSessionId();
    NodeId before = node("BR1.Batch.Time");
    plant.reactors().get(0).decidedAt(0);
    await().atMost(TIMEOUT).pollInterval(Duration.ofMillis(20)).until(() -> !listening());
    await().atMost(TIMEOUT).ignoreExceptions().until(() -> value("BR1.Batch.Time").equals(4.0));
    assertThat(client.getSession().getSessionId()).isEqualTo(session);

    plant.reactors().get(0).decidedAt(4);
    await()
        .atMost(TIMEOUT)
        .ignoreExceptions()
        .until(() -> client.readNamespaceTable() != null && value("BR1.Batch.Time").equals(8.0));
    assertThat(client.getSession().getSessionId()).isNotEqualTo(session);
    assertThat(node("BR1.Batch.Time")).isNotEqualTo(before);
  }

  private boolean listening() {
    try (var socket =
        new Socket(InetAddress.getLoopbackAddress(), URI.create(server.endpoint()).getPort())) {
      return socket.isConnected();
    } catch (IOException refused) {
      return false;
    }
  }

  @Test
  @Tag("slow")
  void aSecuredServerAdmitsOnlyTrustedClientsThatLogIn() throws Exception {
    var account = new ServerSecurity.Account("pilot", "right");
    serve(new ServerSecurity.Secured(folder.resolve("server"), Optional.of(account), true));
    Pki serverPki = Pki.open(folder.resolve("server"), "server");
    Pki clientPki = Pki.open(folder.resolve("client"), "client");

    assertThat(DiscoveryClient.getEndpoints(server.endpoint()).get())
        .extracting(EndpointDescription::getSecurityMode)
        .containsOnly(MessageSecurityMode.Sign, MessageSecurityMode.SignAndEncrypt);
    assertThatThrownBy(() -> connect(clientPki, new UsernameProvider("pilot", "right")))
        .isInstanceOf(UaException.class);
    assertThat(folder.resolve("server/rejected")).isNotEmptyDirectory();

    serverPki.trust(clientPki.certificate());
    for (IdentityProvider wrong :
        List.of(
            new UsernameProvider("pilot", "wrong"),
            new AnonymousProvider(),
            new X509IdentityProvider(serverPki.certificate(), serverPki.keyPair().getPrivate()))) {
      assertThatThrownBy(() -> connect(clientPki, wrong)).isInstanceOf(UaException.class);
    }
    for (IdentityProvider right :
        List.of(
            new UsernameProvider("pilot", "right"),
            new X509IdentityProvider(clientPki.certificate(), clientPki.keyPair().getPrivate()))) {
      connect(clientPki, right);
      assertThat(value("BR1.Sensors.oil")).isEqualTo(30.0);
    }
  }

  @Test
  void aBusyPortIsNamed() {
    serve(new ServerSecurity.Open());
    int port = URI.create(server.endpoint()).getPort();
    assertThatThrownBy(() -> new OpcUaPlantServer(plant, port, new ServerSecurity.Open()))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("127.0.0.1:" + port);
  }
}
