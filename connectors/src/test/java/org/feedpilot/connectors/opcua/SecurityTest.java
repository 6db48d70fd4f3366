package org.feedpilot.connectors.opcua;

import static java.time.temporal.ChronoUnit.DAYS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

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
import org.feedpilot.connectors.opcua.ServerSettings.Security;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
class SecurityTest {
  private static final String URI = "urn:test:server";
  private static KeyPair keys;

  @TempDir Path folder;
  private final LinkFixture rig = new LinkFixture();
  private Pki pki;
  private PlantServer plant;

  @BeforeAll
  static void makeKeys() throws Exception {
    keys = SelfSignedCertificateGenerator.generateRsaKeyPair(2048);
  }

  @BeforeEach
  void makeIdentity() {
    rig.pki = folder.resolve("pki");
    rig.security = Security.ENCRYPT;
    pki = Pki.open(rig.pki, "Feedpilot");
  }

  @AfterEach
  void stop() {
    rig.close();
    if (plant != null) {
      plant.close();
    }
  }

  @Test
  void eachSidesRefusalNamesItsThumbprintAndIsCuredWithoutARestart() throws Exception {
    X509Certificate certificate = certificate(URI, 30);
    serve(certificate, quirks -> {});
    pki.trust(certificate(URI, 31)); // The one that it has replaced.
    rig.start(plant);

    String theirs = Pki.thumbprint(certificate);
    Path rejected = rig.pki.resolve("rejected/" + theirs + ".der");
    assertThat(rig.await(LinkDown.class).reason())
        .contains("Feedpilot refused", theirs, "replaced", rejected.toString());
    Files.copy(rejected, rig.pki.resolve("trusted/plant.der"));

    assertThat(rig.await(LinkDown.class, down -> down.reason().startsWith("The server")).reason())
        .contains("refused Feedpilot's", Pki.thumbprint(pki.certificate()), "certificate.der");
    assertThat(rig.heard(LinkUp.class)).isEmpty();
    plant.trusted.addTrustedCertificate(pki.certificate());

    rig.await(LinkUp.class);
    assertThat(rig.write(0.01).outcome()).isEqualTo(Outcome.ACCEPTED);
    assertThat(mode()).isEqualTo(MessageSecurityMode.SignAndEncrypt);
  }

  @Test
  void anUnreachableAdvertisedHostIsIgnoredButTheCertificateIsNot() throws Exception {
    X509Certificate certificate = certificate(URI, 30);
    // Nothing listens there: the server is bound to 127.0.0.1 alone.
    serve(certificate, quirks -> quirks.advertisedHost = "127.0.0.2");
    plant.trusted.addTrustedCertificate(pki.certificate());
    assertThat(refusal()).contains("not trusted");
    pki.trust(certificate);
    rig.security = Security.SIGN;
    rig.connect(plant);
    assertThat(mode()).isEqualTo(MessageSecurityMode.Sign);
  }

  @ParameterizedTest
  @EnumSource(names = {"Aes128_Sha256_RsaOaep", "Aes256_Sha256_RsaPss"})
  void theNewerPoliciesWork(SecurityPolicy policy) throws Exception {
    serveTrusted(certificate(URI, 30), quirks -> quirks.policy = policy);
    assertThat(rig.link(plant).check().get(0).text())
        .isEqualTo("Connected, SignAndEncrypt with " + policy + ".");
  }

  @Test
  void aWithdrawnPolicyIsNotUsed() throws Exception {
    serveTrusted(certificate(URI, 30), quirks -> quirks.policy = SecurityPolicy.Basic128Rsa15);
    assertThat(refusal()).contains("no endpoint", "Basic128Rsa15");
  }

  @Test
  void anExpiredCertificateIsRefusedThoughTrusted() throws Exception {
    serveTrusted(certificate(URI, -1), quirks -> {});
    assertThat(refusal()).contains("Feedpilot refused", "valid only from", "Renew");
  }

  @Test
  void aCertificateForAnotherApplicationIsRefusedThoughTrusted() throws Exception {
    serveTrusted(certificate("urn:test:other", 30), quirks -> {});
    assertThat(refusal()).contains("Feedpilot refused", "urn:test:other", URI);
  }

  @Test
  void anAuthorityVouchesOnlyForTheHostItNamedAndUntilItRevokes() throws Exception {
    var authority = new CertificateAuthority();
    pki.trust(authority.certificate);
    serve(authority.issue(keys, URI, "localhost"), quirks -> {});
    plant.trusted.addTrustedCertificate(pki.certificate());
    assertThat(refusal()).contains("does not name the host 127.0.0.1");

    rig.host = "localhost";
    assertThat(rig.link(plant).check().get(0).text()).startsWith("Connected");

    Files.write(rig.pki.resolve("trusted/site.crl"), authority.revoke(plant.quirks.certificate));
    assertThat(refusal()).contains("revoked");
  }

  @Test
  void aServerWithoutSecurityIsNeverAFallback() throws Exception {
    serve(null, quirks -> {});
    assertThat(refusal()).contains("no endpoint for security: encrypt", "offers no security");
  }

  @Test
  void usersLogInByPasswordOrCertificate() throws Exception {
    Pki user = Pki.open(folder.resolve("user"), "Operator");
    serveTrusted(certificate(URI, 30), quirks -> quirks.user = user.certificate());

    rig.login = new Login.Password("ann", PlantServer.PASSWORD);
    assertThat(rig.link(plant).check().get(0).text()).contains("Connected, SignAndEncrypt");
    assertThat(plant.logins).hasValue(1);
    assertThat(rig.login.toString()).doesNotContain(PlantServer.PASSWORD);

    rig.login = new Login.Certificate(pki.certificateFile(), rig.pki.resolve("own/key.pem"));
    assertThat(refusal()).contains("refused the login");

    rig.login = new Login.Certificate(user.certificateFile(), folder.resolve("user/own/key.pem"));
    rig.connect(plant);
    assertThat(plant.milo.getSessionManager().getAllSessions())
        .anyMatch(session -> session.getTokenType() == UserTokenType.Certificate);
  }

  @Test
  void threeRefusedLoginsOpenTheCircuitAndLeaveNoSessionBehind() throws Exception {
    serveTrusted(certificate(URI, 30), quirks -> {});
    rig.login = new Login.Password("ann", "wrong");
    rig.start(plant);
    assertThat(rig.await(LinkDown.class).reason()).contains("refused the login");
    Awaitility.await()
        .during(Duration.ofSeconds(5))
        .atMost(Duration.ofSeconds(50))
        .until(() -> plant.logins.get() == 3);
    assertThat(plant.sessions()).isZero();
  }

  @Test
  void aPasswordNeverTravelsAsPlainText() throws Exception {
    var plain =
        new UserTokenPolicy(
            "plain", UserTokenType.UserName, null, null, SecurityPolicy.None.getUri());
    serve(null, quirks -> quirks.passwords = plain);
    rig.security = Security.NONE;
    rig.login = new Login.Password("ann", PlantServer.PASSWORD);
    assertThat(refusal()).contains("plain text");
    assertThat(plant.logins).hasValue(0);
  }

  @Test
  void theKeyPairLastsAndAStrangersKeyIsRefused() throws Exception {
    assertThat(Pki.open(rig.pki, "Feedpilot").certificate()).isEqualTo(pki.certificate());
    Pki.open(folder.resolve("other"), "Other");
    Files.copy(
        folder.resolve("other/own/key.pem"),
        rig.pki.resolve("own/key.pem"),
        StandardCopyOption.REPLACE_EXISTING);
    assertThatThrownBy(() -> Pki.open(rig.pki, "Feedpilot"))
        .hasMessageContaining("key.pem is not the key of its certificate");
  }

  private String refusal() {
    List<CheckResult> findings = rig.link(plant).check();
    assertThat(findings).extracting(CheckResult::level).containsExactly(CheckResult.Level.FAULT);
    return findings.get(0).text();
  }

  private MessageSecurityMode mode() {
    return plant.milo.getSessionManager().getAllSessions().get(0).getEndpoint().getSecurityMode();
  }

  private void serveTrusted(X509Certificate certificate, Consumer<PlantServer.Quirks> more)
      throws Exception {
    serve(certificate, more);
    pki.trust(certificate);
    plant.trusted.addTrustedCertificate(pki.certificate());
  }

  private void serve(X509Certificate certificate, Consumer<PlantServer.Quirks> more)
      throws Exception {
    plant =
        new PlantServer(
            more.andThen(
                quirks -> {
                  quirks.keys = keys;
                  quirks.certificate = certificate;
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
