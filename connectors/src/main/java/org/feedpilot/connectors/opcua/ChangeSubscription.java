package org.feedpilot.connectors.opcua;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.eclipse.milo.opcua.sdk.client.subscriptions.OpcUaMonitoredItem;
import org.eclipse.milo.opcua.sdk.client.subscriptions.OpcUaSubscription;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.opcua.ServerSettings.LinkTiming;

/**
 * A subscription that requests a read of a reactor when one of its inputs changes. Milo does not
 * recreate a subscription that has died, so the link's thread asks {@link #isBroken} and replaces
 * it. The callbacks only set flags. It is never transferred: a new session makes a new one.
 */
final class ChangeSubscription implements OpcUaSubscription.SubscriptionListener {
  private static final int ITEMS_PER_TIMEOUT = 100;
  private static final Duration RETRY = Duration.ofMinutes(1);

  private final OpcUaSession session;
  private final LinkTiming timing;
  private final Runnable wake;
  private final OpcUaSubscription subscription;
  private final Set<ReactorChannel> covered = new HashSet<>();

  private volatile Duration keepAliveTimeout = RETRY;
  private volatile Deadline keepAliveDeadline = Deadline.in(RETRY);

  ChangeSubscription(OpcUaSession session, LinkTiming timing, Runnable wake) {
    this.session = session;
    this.timing = timing;
    this.wake = wake;
    subscription = new OpcUaSubscription(session.client(), (double) timing.interval().toMillis());
  }

  /** Subscribes. Tags that the server will not monitor are left to polling. */
  ChangeSubscription install(List<ReactorChannel> channels, TagResolver resolver)
      throws OpcUaException {
    subscription.setTargetKeepAliveInterval((double) timing.timeout().dividedBy(2).toMillis());
    subscription.setSubscriptionListener(this);
    try {
      session.await(subscription.createAsync().toCompletableFuture());
    } catch (OpcUaException refused) {
      if (refused.code() == StatusCodes.Bad_Timeout) {
        throw refused;
      }
      return this;
    }
    for (ReactorChannel channel : channels) {
      for (Tag tag : channel.tags.inputs()) {
        resolver.find(tag).ifPresent(variable -> monitor(variable, channel));
      }
    }
    var executor = session.client().getTransport().getConfig().getExecutor();
    var creation = CompletableFuture.supplyAsync(subscription::createMonitoredItems, executor);
    // Milo splits this into as many calls as the server needs.
    int calls = 1 + subscription.getMonitoredItems().size() / ITEMS_PER_TIMEOUT;
    var results = OpcUaSession.await(creation, timing.timeout().multipliedBy(calls));
    covered.addAll(channels);
    for (var result : results) {
      if (!result.isGood()) {
        covered.remove(channel(result.monitoredItem()));
      }
    }
    // The keep-alive period follows from the server's revised values, not the requested ones.
    var revised =
        subscription.getServerState().orElseThrow(() -> new OpcUaException("Bad_NoSubscription"));
    double keepAlive = revised.getPublishingInterval() * revised.getMaxKeepAliveCount().longValue();
    keepAliveTimeout = Duration.ofMillis((long) keepAlive).plus(timing.timeout());
    resetKeepAlive();
    return this;
  }

  private void monitor(ResolvedTag variable, ReactorChannel channel) {
    var item = OpcUaMonitoredItem.newDataItem(variable.node());
    item.setSamplingInterval((double) timing.interval().toMillis());
    item.setUserObject(channel);
    subscription.addMonitoredItem(item);
  }

  private static ReactorChannel channel(OpcUaMonitoredItem item) {
    return (ReactorChannel) item.getUserObject().orElseThrow();
  }

  boolean covers(ReactorChannel channel) {
    return covered.contains(channel);
  }

  /** How often the server samples its slowest item, which may be less often than was asked. */
  Duration revisedInterval() {
    double slowest =
        subscription.getMonitoredItems().stream()
            .flatMap(item -> item.getRevisedSamplingInterval().stream())
            .reduce(subscription.getRevisedPublishingInterval().orElse(0.0), Math::max);
    return Duration.ofMillis((long) slowest);
  }

  boolean isBroken() {
    return keepAliveDeadline.passed();
  }

  /** Unsubscribes, so that a replacement is the only subscription. */
  void remove() throws OpcUaException {
    subscription.setSubscriptionListener(null);
    try {
      session.await(subscription.deleteAsync().toCompletableFuture());
    } catch (OpcUaException fault) {
      if (fault.code() != StatusCodes.Bad_SubscriptionIdInvalid) {
        throw fault;
      }
    }
  }

  @Override
  public void onDataReceived(
      OpcUaSubscription source, List<OpcUaMonitoredItem> items, List<DataValue> values) {
    resetKeepAlive();
    items.forEach(item -> channel(item).requestRead());
    wake.run();
  }

  @Override
  public void onKeepAliveReceived(OpcUaSubscription source) {
    resetKeepAlive();
  }

  @Override
  public void onStatusChanged(OpcUaSubscription source, StatusCode status) {
    keepAliveDeadline = Deadline.now();
  }

  private void resetKeepAlive() {
    keepAliveDeadline = Deadline.in(keepAliveTimeout);
  }
}
