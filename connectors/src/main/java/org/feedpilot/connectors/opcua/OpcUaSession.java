package org.feedpilot.connectors.opcua;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfig;
import org.eclipse.milo.opcua.sdk.client.SessionActivityListener;
import org.eclipse.milo.opcua.sdk.client.UaSession;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NamespaceTable;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.UaRequestMessageType;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.CloseSessionRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.RequestHeader;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import org.eclipse.milo.opcua.stack.core.util.Lists;
import org.feedpilot.connectors.Lease;

/** One session. Every call has a deadline, and is split to fit the server's operation limits. */
final class OpcUaSession implements AutoCloseable {
  private static final int MAX_NODES_PER_CALL = 1000;
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(2);

  private final OneSessionTransport transport;
  private final OpcUaClient client;
  private final Duration timeout;

  private int nodesPerRead = 1;
  private int nodesPerWrite = 1;
  private volatile boolean lost;

  private OpcUaSession(OpcUaClientConfig config, OneSessionTransport transport, Duration timeout) {
    this.transport = transport;
    client = new OpcUaClient(config, transport);
    this.timeout = timeout;
  }

  static OpcUaSession open(
      OpcUaClientConfig config, OneSessionTransport transport, Duration timeout)
      throws OpcUaException {
    var session = new OpcUaSession(config, transport, timeout);
    try {
      session.begin();
      return session;
    } catch (OpcUaException | RuntimeException e) {
      session.closeUnactivated();
      session.close();
      throw e;
    }
  }

  private void begin() throws OpcUaException {
    client.addSessionActivityListener(
        new SessionActivityListener() {
          @Override
          public void onSessionInactive(UaSession session) {
            lost = true;
          }
        });
    await(client.connectAsync(), timeout.multipliedBy(3));

    nodesPerRead = limit(NodeIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerRead);
    nodesPerWrite = limit(NodeIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerWrite);
  }

  private int limit(NodeId node) throws OpcUaException {
    return value(node).value().value() instanceof Number limit && limit.longValue() > 0
        ? (int) Math.min(limit.longValue(), MAX_NODES_PER_CALL)
        : MAX_NODES_PER_CALL;
  }

  OpcUaClient client() {
    return client;
  }

  /** How long the server keeps the session without a request. */
  Duration grantedTimeout() throws OpcUaException {
    return Duration.ofMillis(await(client.getSessionAsync()).getSessionTimeout().longValue());
  }

  int nodesPerRead() {
    return nodesPerRead;
  }

  void requireAlive() throws OpcUaException {
    if (lost) {
      throw new OpcUaException("the connection was closed");
    }
  }

  NamespaceTable namespaces() throws OpcUaException {
    var table = new NamespaceTable();
    if (value(NodeIds.Server_NamespaceArray).value().value() instanceof String[] uris) {
      for (int index = 1; index < uris.length; index++) {
        if (uris[index] != null) {
          table.set(index, uris[index]);
        }
      }
    }
    return table;
  }

  DataValue value(NodeId node) throws OpcUaException {
    return read(List.of(attribute(node, AttributeId.Value))).get(0);
  }

  static ReadValueId attribute(NodeId node, AttributeId attribute) {
    return new ReadValueId(node, attribute.uid(), null, QualifiedName.NULL_VALUE);
  }

  List<DataValue> read(List<ReadValueId> items) throws OpcUaException {
    var values = new ArrayList<DataValue>(items.size());
    while (values.size() < items.size()) {
      var part = next(items, values.size(), nodesPerRead).toArray(ReadValueId[]::new);
      try {
        var request = new ReadRequest(header(), 0.0, TimestampsToReturn.Neither, part);
        values.addAll(
            requireComplete(
                Lists.ofNullable(call(request, ReadResponse.class).getResults()), part));
      } catch (OpcUaException e) {
        nodesPerRead = reducedLimit(part.length, e);
      }
    }
    return values;
  }

  /** The lease is checked as the last thing before each call. */
  List<StatusCode> write(List<WriteValue> items, Lease lease) throws OpcUaException {
    var results = new ArrayList<StatusCode>(items.size());
    while (results.size() < items.size()) {
      var part = next(items, results.size(), nodesPerWrite).toArray(WriteValue[]::new);
      try {
        var request = new WriteRequest(header(), part);
        if (!lease.isHeld()) {
          throw new OpcUaException("the agent no longer runs one of its reactors");
        }
        var response = call(request, WriteResponse.class);
        results.addAll(requireComplete(Lists.ofNullable(response.getResults()), part));
      } catch (OpcUaException e) {
        if (e.code() == StatusCodes.Bad_UserAccessDenied
            || e.code() == StatusCodes.Bad_ServiceUnsupported) {
          results.addAll(Collections.nCopies(part.length, new StatusCode(e.code())));
        } else {
          nodesPerWrite = reducedLimit(part.length, e);
        }
      }
    }
    return results;
  }

  private static <T> List<T> next(List<T> items, int done, int limit) {
    return items.subList(done, Math.min(items.size(), done + limit));
  }

  private static <T> List<T> requireComplete(List<T> results, Object[] asked)
      throws OpcUaException {
    if (results.size() != asked.length) {
      throw new OpcUaException(results.size() + " results came for " + asked.length + " nodes");
    }
    return results;
  }

  /**
   * Halves a call, for a limit that the server enforces but does not state. Rethrows other faults.
   */
  private static int reducedLimit(int tried, OpcUaException fault) throws OpcUaException {
    if (fault.code() != StatusCodes.Bad_TooManyOperations || tried == 1) {
      throw fault;
    }
    return tried / 2;
  }

  private RequestHeader header() {
    return client.newRequestHeader(transport.token().orElseThrow());
  }

  private <T> T call(UaRequestMessageType request, Class<T> response) throws OpcUaException {
    requireAlive();
    return response.cast(await(client.sendRequestAsync(request)));
  }

  <T> T await(Future<T> answer) throws OpcUaException {
    return await(answer, timeout);
  }

  static <T> T await(Future<T> answer, Duration deadline) throws OpcUaException {
    try {
      return answer.get(deadline.toNanos(), NANOSECONDS);
    } catch (TimeoutException e) {
      throw new OpcUaException("Bad_Timeout", StatusCodes.Bad_Timeout);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new OpcUaException("the agent is stopping");
    } catch (ExecutionException e) {
      throw innermost(e);
    }
  }

  /** Milo wraps the specific status, or the socket's own failure, in more general ones. */
  private static OpcUaException innermost(Throwable failure) {
    var fault = new OpcUaException(String.valueOf(failure.getMessage()));
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof UaException ua) {
        fault =
            new OpcUaException(OpcUaException.name(ua.getStatusCode()), ua.getStatusCode().value());
      } else if (cause instanceof IOException && cause.getMessage() != null) {
        fault = new OpcUaException(cause.getMessage(), StatusCodes.Bad_CommunicationError);
      }
    }
    return fault;
  }

  /** Closes a session that was created, though perhaps never logged in to. */
  private void closeUnactivated() {
    if (transport.token().isPresent()) {
      try {
        await(transport.sendRequestMessage(new CloseSessionRequest(header(), true)), CLOSE_TIMEOUT);
      } catch (OpcUaException unanswered) {
        // Its short timeout will end it.
      }
    }
  }

  /** Closes the session on the server, even on an interrupted thread: servers have few of them. */
  @Override
  public void close() {
    boolean interrupted = Thread.interrupted();
    try {
      await(client.disconnectAsync(), CLOSE_TIMEOUT);
    } catch (OpcUaException unanswered) {
      var unused = transport.disconnect();
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
