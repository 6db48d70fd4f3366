package org.feedpilot.connectors.opcua;

import static java.time.temporal.ChronoUnit.DAYS;

import java.math.BigInteger;
import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Date;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.CRLReason;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509v2CRLBuilder;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateGenerator;

/** A site's certificate authority. */
final class CertificateAuthority {
  private static final X500Name NAME = new X500Name("CN=Site");

  final X509Certificate certificate;
  private final KeyPair keys = SelfSignedCertificateGenerator.generateRsaKeyPair(2048);

  CertificateAuthority() throws Exception {
    var usage = new KeyUsage(KeyUsage.keyCertSign | KeyUsage.cRLSign);
    certificate =
        sign(
            draft(NAME, keys, 1)
                .addExtension(Extension.basicConstraints, true, new BasicConstraints(true))
                .addExtension(Extension.keyUsage, true, usage));
  }

  X509Certificate issue(KeyPair subject, String uri, String host) throws Exception {
    GeneralName[] names = {
      new GeneralName(GeneralName.uniformResourceIdentifier, uri),
      new GeneralName(GeneralName.dNSName, host)
    };
    return sign(
        draft(new X500Name("CN=Plant"), subject, 2)
            .addExtension(Extension.subjectAlternativeName, false, new GeneralNames(names)));
  }

  byte[] revoke(X509Certificate issued) throws Exception {
    return new X509v2CRLBuilder(NAME, day(-1))
        .setNextUpdate(day(30))
        .addCRLEntry(issued.getSerialNumber(), day(-1), CRLReason.keyCompromise)
        .build(signer())
        .getEncoded();
  }

  private static X509v3CertificateBuilder draft(X500Name name, KeyPair subject, int serial) {
    return new JcaX509v3CertificateBuilder(
        NAME, BigInteger.valueOf(serial), day(-2), day(30), name, subject.getPublic());
  }

  private X509Certificate sign(X509v3CertificateBuilder draft) throws Exception {
    return new JcaX509CertificateConverter().getCertificate(draft.build(signer()));
  }

  private ContentSigner signer() throws Exception {
    return new JcaContentSignerBuilder("SHA256withRSA").build(keys.getPrivate());
  }

  private static Date day(int fromNow) {
    return Date.from(Instant.now().plus(fromNow, DAYS));
  }
}
