package org.feedpilot.connectors.opcua;

import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;

/** A failure of a session or a tag, with a message for the user. */
final class OpcUaException extends Exception {
  private static final long serialVersionUID = 1;

  private final long code;

  OpcUaException(String message) {
    this(message, StatusCodes.Bad_UnexpectedError);
  }

  OpcUaException(String message, long code) {
    // It may quote the server, and goes to logs and terminals.
    super(message.replaceAll("\\p{Cc}", " "), null, false, false);
    this.code = code;
  }

  /** The OPC UA status behind it. */
  long code() {
    return code;
  }

  String reason() {
    return String.valueOf(getMessage());
  }

  boolean refusedLogin() {
    return code == StatusCodes.Bad_UserAccessDenied
        || code == StatusCodes.Bad_IdentityTokenInvalid
        || code == StatusCodes.Bad_IdentityTokenRejected
        || code == StatusCodes.Bad_UserSignatureInvalid;
  }

  /** A status by the name that OPC UA tools show, without its info bits. */
  static String name(StatusCode status) {
    return StatusCodes.lookup(status.value() & 0xFFFF0000L)
        .map(entry -> entry[0])
        .orElse("status 0x" + Long.toHexString(status.value()));
  }
}
