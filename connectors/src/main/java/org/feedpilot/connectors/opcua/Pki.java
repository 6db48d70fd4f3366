package org.feedpilot.connectors.opcua;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.Security;
import java.security.cert.CertificateFactory;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Period;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.eclipse.milo.opcua.stack.core.security.CertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.security.FileBasedCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.security.MemoryTrustListManager;
import org.eclipse.milo.opcua.stack.core.security.TrustListManager;
import org.eclipse.milo.opcua.stack.core.util.CertificateUtil;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateBuilder;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateGenerator;
import org.slf4j.LoggerFactory;

/**
 * An application's lasting identity and whom it trusts, in one folder.
 *
 * <pre>
 * own/certificate.der, own/key.pem   made on first use, or put there by the site
 * trusted/                           certificates of peers or authorities, and revocation lists
 * rejected/                          certificates of peers that were refused
 * </pre>
 *
 * The trusted folder is read afresh for each handshake, so a change needs no restart.
 */
public final class Pki {
  private static final Pattern PEM_KEY =
      Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]+)-----END PRIVATE KEY-----");

  static {
    // Milo asks for RSA-PSS by a name that only this provider knows. It is added last, so it
    // displaces nothing.
    Security.addProvider(new BouncyCastleProvider());
  }

  private final Path folder;
  private final X509Certificate certificate;
  private final KeyPair keyPair;

  private Pki(Path folder) throws IOException {
    this.folder = folder;
    certificate = readCertificate(certificateFile());
    keyPair =
        new KeyPair(
            certificate.getPublicKey(), readKey(folder.resolve("own/key.pem"), certificate));
    if (CertificateUtil.getSanUri(certificate).isEmpty()) {
      throw new IOException(certificateFile() + " names no application URI, as OPC UA requires.");
    }
  }

  /** Opens a folder, and makes a key pair and a self-signed certificate if it has none. */
  public static synchronized Pki open(Path folder, String applicationName) {
    try {
      Files.createDirectories(folder.resolve("trusted"));
      Files.createDirectories(folder.resolve("rejected"));
      if (!Files.exists(folder.resolve("own"))) {
        createIdentity(folder, applicationName);
      }
      return new Pki(folder.toAbsolutePath().normalize());
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot use the certificate folder " + folder + ": " + e.getMessage(), e);
    }
  }

  public KeyPair keyPair() {
    return keyPair;
  }

  public X509Certificate certificate() {
    return certificate;
  }

  /** The URI in the certificate, which a peer compares with the one the application states. */
  public String applicationUri() {
    return CertificateUtil.getSanUri(certificate).orElseThrow();
  }

  /** A live view of the trusted folder. */
  public TrustListManager trustList() {
    return new MemoryTrustListManager() {
      @Override
      public synchronized List<X509Certificate> getTrustedCertificates() {
        return trusted(X509Certificate.class);
      }

      @Override
      public synchronized List<X509CRL> getTrustedCrls() {
        return trusted(X509CRL.class);
      }
    };
  }

  /** The rejected folder, which keeps the latest 128 certificates. */
  public CertificateQuarantine quarantine() {
    return new FileBasedCertificateQuarantine(folder.resolve("rejected").toFile());
  }

  /** Puts a peer's certificate in the trusted folder. */
  public void trust(X509Certificate peer) {
    store(peer, "trusted");
  }

  /** A certificate's SHA-1 hash, by which OPC UA tools show it. */
  public static String thumbprint(X509Certificate certificate) {
    try {
      byte[] hash = MessageDigest.getInstance("SHA-1").digest(certificate.getEncoded());
      return HexFormat.of().withUpperCase().formatHex(hash);
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException(e);
    }
  }

  Path folder() {
    return folder;
  }

  Path certificateFile() {
    return folder.resolve("own/certificate.der");
  }

  /** Saves a peer's certificate under its thumbprint, for a person to look at. */
  Path reject(X509Certificate peer) {
    return store(peer, "rejected");
  }

  private Path store(X509Certificate peer, String subfolder) {
    Path file = folder.resolve(subfolder).resolve(thumbprint(peer) + ".der");
    try {
      return Files.write(file, peer.getEncoded());
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalStateException("Cannot write " + file + ": " + e.getMessage(), e);
    }
  }

  private <T> List<T> trusted(Class<T> type) {
    boolean revocationLists = type == X509CRL.class;
    var found = new ArrayList<T>();
    try (var files = Files.newDirectoryStream(folder.resolve("trusted"), Files::isRegularFile)) {
      for (Path file : files) {
        if (file.toString().endsWith(".crl") != revocationLists) {
          continue;
        }
        try (InputStream in = Files.newInputStream(file)) {
          Collection<?> items =
              revocationLists ? x509().generateCRLs(in) : x509().generateCertificates(in);
          items.forEach(item -> found.add(type.cast(item)));
        } catch (GeneralSecurityException e) {
          LoggerFactory.getLogger(Pki.class).warn("Skipping {}: it is not X.509.", file);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read " + e.getMessage(), e);
    }
    return found;
  }

  static X509Certificate readCertificate(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return (X509Certificate) x509().generateCertificate(in);
    } catch (IOException | GeneralSecurityException e) {
      throw new IOException(file + " is not a readable certificate in DER or PEM form.", e);
    }
  }

  static PrivateKey readKey(Path file, X509Certificate certificate) throws IOException {
    PrivateKey key;
    try {
      var pem = PEM_KEY.matcher(Files.readString(file, ISO_8859_1));
      byte[] der = Base64.getMimeDecoder().decode(pem.find() ? pem.group(1) : "");
      key = KeyFactory.getInstance("RSA").generatePrivate(new PKCS8EncodedKeySpec(der));
    } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
      throw new IOException(
          file
              + " is not a readable RSA key in PKCS #8 PEM form. Convert it with:"
              + " openssl pkcs8 -topk8 -nocrypt",
          e);
    }
    if (!(certificate.getPublicKey() instanceof RSAKey other
        && other.getModulus().equals(((RSAKey) key).getModulus()))) {
      throw new IOException(file + " is not the key of its certificate.");
    }
    return key;
  }

  private static CertificateFactory x509() throws GeneralSecurityException {
    return CertificateFactory.getInstance("X.509");
  }

  /** Both files appear at once, in a folder that only its owner can open. */
  private static void createIdentity(Path folder, String name) throws IOException {
    KeyPair keys;
    byte[] certificate;
    try {
      keys = SelfSignedCertificateGenerator.generateRsaKeyPair(2048);
      certificate =
          new SelfSignedCertificateBuilder(keys)
              .setCommonName(name)
              .setOrganization("Feedpilot")
              .setApplicationUri("urn:feedpilot:" + UUID.randomUUID())
              .addDnsName("localhost")
              .addIpAddress("127.0.0.1")
              .setValidityPeriod(Period.ofYears(10))
              .build()
              .getEncoded();
    } catch (Exception e) {
      throw new IOException("cannot make a certificate: " + e.getMessage(), e);
    }
    String key =
        Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(keys.getPrivate().getEncoded());
    Path draft = Files.createTempDirectory(folder, "draft");
    Files.write(draft.resolve("certificate.der"), certificate);
    Files.writeString(
        draft.resolve("key.pem"),
        "-----BEGIN PRIVATE KEY-----\n" + key + "\n-----END PRIVATE KEY-----\n");
    Files.move(draft, folder.resolve("own"), StandardCopyOption.ATOMIC_MOVE);
  }
}
