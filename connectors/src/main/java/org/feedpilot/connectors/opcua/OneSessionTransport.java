package org.feedpilot.connectors.opcua;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.UaRequestMessageType;
import org.eclipse.milo.opcua.stack.core.types.UaResponseMessageType;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.structured.CreateSessionRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.CreateSessionResponse;
import org.eclipse.milo.opcua.stack.transport.client.tcp.OpcTcpClientTransport;
import org.eclipse.milo.opcua.stack.transport.client.tcp.OpcTcpClientTransportConfig;

/**
 * A transport that lets Milo create one session, and remembers which.
 *
 * <p>Left alone, Milo holds a write while it reconnects and then sends it on a new session, where
 * its namespace index may name another node. And when a login fails, it forgets the session that it
 * created, which then takes up one of the server's few places.
 */
final class OneSessionTransport extends OpcTcpClientTransport {
  private final AtomicBoolean requested = new AtomicBoolean();
  private volatile Optional<NodeId> token = Optional.empty();

  OneSessionTransport(OpcTcpClientTransportConfig config) {
    super(config);
  }

  /** The session's authentication token, once the server has created it. */
  Optional<NodeId> token() {
    return token;
  }

  @Override
  public CompletableFuture<UaResponseMessageType> sendRequestMessage(UaRequestMessageType request) {
    if (!(request instanceof CreateSessionRequest)) {
      return super.sendRequestMessage(request);
    }
    if (requested.getAndSet(true)) {
      return CompletableFuture.failedFuture(new UaException(StatusCodes.Bad_SessionClosed));
    }
    return super.sendRequestMessage(request)
        .thenApply(
            response -> {
              token = Optional.of(((CreateSessionResponse) response).getAuthenticationToken());
              return response;
            });
  }
}
