package org.feedpilot.connectors.opcua;

import static java.time.temporal.ChronoUnit.DAYS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.function.Consumer;
import org.awaitility.Awaitility;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.UserTokenType;
import org.eclipse.milo.opcua.stack.core.types.structured.UserTokenPolicy;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateGenerator;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Signal.LinkDown;
import org.feedpilot.connectors.Signal.LinkUp;
import org.feedpilot.connectors.Signal.Outcome;
import org.feedpilot.connectors.opcua.ServerSettings.Login;
import org.feedpilot.connectors.opcua.ServerSettings.SecurityMode;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
class OpcUaSecurityTest {
  private static final String URI = "urn:test:server";
  private static KeyPair keys;

  @TempDir Path folder;
  private final LinkFixture fixture = new LinkFixture();
  private Pki pki;
  private PlantServer plant;

  @BeforeAll
  static void makeKeys() throws Exception {
    keys = SelfSignedCertificateGenerator.generateRsaKeyPair(2048);
  }

  @BeforeEach
  void makeIdentity() {
    fixture.pki = folder.resolve("pki");
    fixture.security = SecurityMode.ENCRYPT;
    pki = Pki.open(fixture.pki, "Feedpilot");
  }

  @AfterEach
  void stop() {
    fixture.close();
    if (plant != null) {
      plant.close();
    }
  }

  @Test
  void eachSidesRefusalNamesItsThumbprintAndIsResolvedWithoutARestart() throws Exception {
    X509Certificate certificate = certificate(URI, 30);
    serve(certificate, options -> {});
    pki.trust(certificate(URI, 31)); // The one that it has replaced.
    fixture.start(plant);

    String serverThumbprint = Pki.thumbprint(certificate);
    Path rejected = fixture.pki.resolve("rejected/" + serverThumbprint + ".der");
    assertThat(fixture.await(LinkDown.class).reason())
        .contains("Feedpilot refused", serverThumbprint, "replaced", rejected.toString());
    Files.copy(rejected, fixture.pki.resolve("trusted/plant.der"));

    assertThat(
            fixture.await(LinkDown.class, down -> down.reason().startsWith("The server")).reason())
        .contains("refused Feedpilot's", Pki.thumbprint(pki.certificate()), "certificate.der");
    assertThat(fixture.received(LinkUp.class)).isEmpty();
    plant.trusted.addTrustedCertificate(pki.certificate());

    fixture.await(LinkUp.class);
    assertThat(fixture.write(0.01).outcome()).isEqualTo(Outcome.ACCEPTED);
    assertThat(mode()).isEqualTo(MessageSecurityMode.SignAndEncrypt);
  }

  @Test
  void anUnreachableAdvertisedHostIsIgnoredButTheCertificateIsNot() throws Exception {
    X509Certificate certificate = certificate(URI, 30);
    // Nothing listens there: the server is bound to 127.0.0.1 alone.
    serve(certificate, options -> options.advertisedHost = "127.0.0.2");
    plant.trusted.addTrustedCertificate(pki.certificate());
    assertThat(refusal()).contains("not trusted");
    pki.trust(certificate);
    fixture.security = SecurityMode.SIGN;
    fixture.connect(plant);
    assertThat(mode()).isEqualTo(MessageSecurityMode.Sign);
  }

  @ParameterizedTest
  @EnumSource(names = {"Aes128_Sha256_RsaOaep", "Aes256_Sha256_RsaPss"})
  void theNewerPoliciesWork(SecurityPolicy policy) throws Exception {
    serveTrusted(certificate(URI, 30), options -> options.policy = policy);
    assertThat(fixture.link(plant).check().get(0).text())
        .isEqualTo("Connected, SignAndEncrypt with " + policy + ".");
  }

  @Test
  void aWithdrawnPolicyIsNotUsed() throws Exception {
    serveTrusted(certificate(URI, 30), options -> options.policy = SecurityPolicy.Basic128Rsa15);
    assertThat(refusal()).contains("no endpoint", "Basic128Rsa15");
  }

  @Test
  void anExpiredCertificateIsRefusedThoughTrusted() throws Exception {
    serveTrusted(certificate(URI, -1), options -> {});
    assertThat(refusal()).contains("Feedpilot refused", "valid only from", "Renew");
  }

  @Test
  void aCertificateForAnotherApplicationIsRefusedThoughTrusted() throws Exception {
    serveTrusted(certificate("urn:test:other", 30), options -> {});
    assertThat(refusal()).contains("Feedpilot refused", "urn:test:other", URI);
  }

  @Test
  void aCertificateFromAnAuthorityIsValidOnlyForItsHostAndUntilRevoked() throws Exception {
    var authority = new CertificateAuthority();
    pki.trust(authority.certificate);
    serve(authority.issue(keys, URI, "localhost"), options -> {});
    plant.trusted.addTrustedCertificate(pki.certificate());
    assertThat(refusal()).contains("does not name the host 127.0.0.1");

    fixture.host = "localhost";
    assertThat(fixture.link(plant).check().get(0).text()).startsWith("Connected");

    Files.write(
        fixture.pki.resolve("trusted/site.crl"), authority.revoke(plant.options.certificate));
    assertThat(refusal()).contains("revoked");
  }

  @Test
  void aServerWithoutSecurityIsNeverAFallback() throws Exception {
    serve(null, options -> {});
    assertThat(refusal()).contains("no endpoint for security: encrypt", "offers no security");
  }

  @Test
  void usersLogInByPasswordOrCertificate() throws Exception {
    Pki user = Pki.open(folder.resolve("user"), "Operator");
    serveTrusted(certificate(URI, 30), options -> options.user = user.certificate());

    fixture.login = new Login.Password("ann", PlantServer.PASSWORD);
    assertThat(fixture.link(plant).check().get(0).text()).contains("Connected, SignAndEncrypt");
    assertThat(plant.logins).hasValue(1);
    assertThat(fixture.login.toString()).doesNotContain(PlantServer.PASSWORD);

    fixture.login =
        new Login.Certificate(pki.certificateFile(), fixture.pki.resolve("own/key.pem"));
    assertThat(refusal()).contains("refused the login");

    fixture.login =
        new Login.Certificate(user.certificateFile(), folder.resolve("user/own/key.pem"));
    fixture.connect(plant);
    assertThat(plant.milo.getSessionManager().getAllSessions())
        .anyMatch(session -> session.getTokenType() == UserTokenType.Certificate);
  }

  @Test
  void threeRefusedLoginsOpenTheCircuitAndLeaveNoSessionBehind() throws Exception {
    serveTrusted(certificate(URI, 30), options -> {});
    fixture.login = new Login.Password("ann", "wrong");
    fixture.start(plant);
    assertThat(fixture.await(LinkDown.class).reason()).contains("refused the login");
    Awaitility.await()
        .during(Duration.ofSeconds(5))
        .atMost(Duration.ofSeconds(50))
        .until(() -> plant.logins.get() == 3);
    assertThat(plant.sessions()).isZero();
  }

  @Test
  void aPasswordIsNeverSentAsPlainText() throws Exception {
    var plain =
        new UserTokenPolicy(
            "plain", UserTokenType.UserName, null, null, SecurityPolicy.None.getUri());
    serve(null, options -> options.passwords = plain);
    fixture.security = SecurityMode.NONE;
    fixture.login = new Login.Password("ann", PlantServer.PASSWORD);
    assertThat(refusal()).contains("plain text");
    assertThat(plant.logins).hasValue(0);
  }

  @Test
  void theKeyPairPersistsAndAMismatchedKeyIsRefused() throws Exception {
    assertThat(Pki.open(fixture.pki, "Feedpilot").certificate()).isEqualTo(pki.certificate());
    Pki.open(folder.resolve("other"), "Other");
    Files.copy(
        folder.resolve("other/own/key.pem"),
        fixture.pki.resolve("own/key.pem"),
        StandardCopyOption.REPLACE_EXISTING);
    assertThatThrownBy(() -> Pki.open(fixture.pki, "Feedpilot"))
        .hasMessageContaining("key.pem is not the key of its certificate");
  }

  private String refusal() {
    List<CheckResult> results = fixture.link(plant).check();
    assertThat(results).extracting(CheckResult::level).containsExactly(CheckResult.Level.FAULT);
    return results.get(0).text();
  }

  private MessageSecurityMode mode() {
    return plant.milo.getSessionManager().getAllSessions().get(0).getEndpoint().getSecurityMode();
  }

  private void serveTrusted(X509Certificate certificate, Consumer<PlantServer.ServerOptions> more)
      throws Exception {
    serve(certificate, more);
    pki.trust(certificate);
    plant.trusted.addTrustedCertificate(pki.certificate());
  }

  private void serve(X509Certificate certificate, Consumer<PlantServer.ServerOptions> more)
      throws Exception {
    plant =
        new PlantServer(
            more.andThen(
                options -> {
                  options.keys = keys;
                  options.certificate = certificate;
                }));
    plant.nodes.reactor();
    plant.start();
  }

  /** A certificate that names no address by which the tests reach the server. */
  private static X509Certificate certificate(String uri, int daysLeft) throws Exception {
    Instant now = Instant.now();
    return new SelfSignedCertificateGenerator()
        .generateSelfSigned(
            keys,
            Date.from(now.minus(100, DAYS)),
            Date.from(now.plus(daysLeft, DAYS)),
            "Plant",
            "Test",
            null,
            null,
            null,
            null,
            uri,
            List.of("plc.invalid"),
            List.of(),
            "SHA256withRSA");
  }
}
