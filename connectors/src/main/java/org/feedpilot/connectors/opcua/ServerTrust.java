package org.feedpilot.connectors.opcua;

import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.EnumSet;
import java.util.List;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.security.CertificateValidator;
import org.eclipse.milo.opcua.stack.core.security.DefaultClientCertificateValidator;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.structured.EndpointDescription;
import org.eclipse.milo.opcua.stack.core.util.CertificateUtil;
import org.eclipse.milo.opcua.stack.core.util.validation.ValidationCheck;

/** Validates a server's certificate before connecting, so that it is clear which side refused. */
final class ServerTrust {
  private ServerTrust() {}

  /** Returns the validator that passed it, for Milo to use in place of one that trusts anyone. */
  static CertificateValidator verify(EndpointDescription endpoint, String host, Pki pki)
      throws OpcUaException {
    List<X509Certificate> chain = chain(endpoint);
    X509Certificate certificate = chain.get(0);
    var checks = EnumSet.of(ValidationCheck.VALIDITY, ValidationCheck.APPLICATION_URI);
    // With this check on, Milo demands a revocation list from every authority.
    if (!pki.trustList().getTrustedCrls().isEmpty()) {
      checks.add(ValidationCheck.REVOCATION);
    }
    // A certificate that is itself trusted names one server, by whatever address it is reached.
    // An authority signs for many, so then the host must match.
    if (!pki.trustList().getTrustedCertificates().contains(certificate)) {
      checks.add(ValidationCheck.HOSTNAME);
    }
    var validator =
        new DefaultClientCertificateValidator(
            pki.trustList(), checks, new MemoryCertificateQuarantine());
    String uri = String.valueOf(endpoint.getServer().getApplicationUri());
    try {
      validator.validateCertificateChain(chain, uri, new String[] {host});
      return validator;
    } catch (UaException e) {
      String refusal =
          "Feedpilot refused the server's certificate, thumbprint " + Pki.thumbprint(certificate);
      throw new OpcUaException(
          refusal + ". " + remedy(e.getStatusCode().value(), certificate, uri, host, pki));
    }
  }

  private static List<X509Certificate> chain(EndpointDescription endpoint) throws OpcUaException {
    try {
      var chain =
          CertificateUtil.decodeCertificates(endpoint.getServerCertificate().bytesOrEmpty());
      if (!chain.isEmpty()) {
        return chain;
      }
    } catch (UaException e) {
      // Refused below, as an empty chain is.
    }
    throw new OpcUaException("The server shows no readable certificate. Give it one.");
  }

  private static String remedy(
      long code, X509Certificate certificate, String uri, String host, Pki pki) {
    Path trusted = pki.folder().resolve("trusted");
    if (code == StatusCodes.Bad_CertificateTimeInvalid) {
      return "It is valid only from %s to %s. Renew it on the server, or set this machine's clock."
          .formatted(certificate.getNotBefore().toInstant(), certificate.getNotAfter().toInstant());
    }
    if (code == StatusCodes.Bad_CertificateUriInvalid) {
      return "It is made out to %s, but the server calls itself %s. Make the two agree on the server."
          .formatted(CertificateUtil.getSanUri(certificate).orElse("no application URI"), uri);
    }
    if (code == StatusCodes.Bad_CertificateRevoked) {
      return "Its authority has revoked it. Give the server a new one.";
    }
    if (code == StatusCodes.Bad_CertificateRevocationUnknown
        || code == StatusCodes.Bad_CertificateIssuerRevocationUnknown) {
      return "Put a current revocation list of each of its authorities into " + trusted + ".";
    }
    Path saved = pki.reject(certificate);
    if (code == StatusCodes.Bad_CertificateHostNameInvalid) {
      return "It does not name the host %s. Connect by a name that it has, or move %s into %s."
          .formatted(host, saved, trusted);
    }
    if (pki.trustList().getTrustedCertificates().contains(certificate)) {
      return "It is in %s, but fails validation (%s). "
              .formatted(trusted, OpcUaException.name(new StatusCode(code)))
          + "Add the certificates of its authorities, or replace it on the server.";
    }
    boolean signedByOther =
        !certificate.getIssuerX500Principal().equals(certificate.getSubjectX500Principal());
    return "It is not trusted: it is new, or has been replaced. Compare the thumbprint with the"
        + " one on the server, then move %s into %s".formatted(saved, trusted)
        + (signedByOther ? ", with the certificate of the authority that signed it." : ".");
  }
}
