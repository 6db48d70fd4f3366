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
import org.feedpilot.connectors.opcua.ServerSettings.Timing;

/**
 * A subscription that rings a reactor's station when one of its inputs changes. Milo does not
 * recreate a subscription that has died, so the link's thread asks {@link #isBroken} and replaces
 * it. The callbacks only set flags. None is ever transferred: a new session makes a new one.
 */
final class ChangeSubscription implements OpcUaSubscription.SubscriptionListener {
  private static final int ITEMS_PER_TIMEOUT = 100;
  private static final Duration RETRY = Duration.ofMinutes(1);

  private final OpcUaSession session;
  private final Timing timing;
  private final Runnable wake;
  private final OpcUaSubscription subscription;
  private final Set<ReactorChannel> watched = new HashSet<>();

  private volatile Duration patience = RETRY;
  private volatile Deadline silence = Deadline.in(RETRY);

  ChangeSubscription(OpcUaSession session, Timing timing, Runnable wake) {
    this.session = session;
    this.timing = timing;
    this.wake = wake;
    subscription = new OpcUaSubscription(session.client(), (double) timing.interval().toMillis());
  }

  /** Subscribes. What the server will not watch is left to polling. */
  void install(List<ReactorChannel> stations, TagResolver directory) throws OpcUaException {
    subscription.setTargetKeepAliveInterval((double) timing.timeout().dividedBy(2).toMillis());
    subscription.setSubscriptionListener(this);
    try {
      session.await(subscription.createAsync().toCompletableFuture());
    } catch (OpcUaException refused) {
      if (refused.code() == StatusCodes.Bad_Timeout) {
        throw refused;
      }
      return;
    }
    for (ReactorChannel station : stations) {
      for (Tag tag : station.tags().inputs()) {
        directory.find(tag).ifPresent(variable -> watch(variable, station));
      }
    }
    var executor = session.client().getTransport().getConfig().getExecutor();
    var creation = CompletableFuture.supplyAsync(subscription::createMonitoredItems, executor);
    // Milo splits this into as many calls as the server needs.
    int shares = 1 + subscription.getMonitoredItems().size() / ITEMS_PER_TIMEOUT;
    var results = OpcUaSession.await(creation, timing.timeout().multipliedBy(shares));
    watched.addAll(stations);
    for (var result : results) {
      if (!result.isGood()) {
        watched.remove(station(result.monitoredItem()));
      }
    }
    // The server's revised values, not the wanted ones, say how long it may rightly be silent.
    var revised =
        subscription.getServerState().orElseThrow(() -> new OpcUaException("Bad_NoSubscription"));
    double keepAlive = revised.getPublishingInterval() * revised.getMaxKeepAliveCount().longValue();
    patience = Duration.ofMillis((long) keepAlive).plus(timing.timeout());
    heard();
  }

  private void watch(ResolvedTag variable, ReactorChannel station) {
    var item = OpcUaMonitoredItem.newDataItem(variable.node());
    item.setSamplingInterval((double) timing.interval().toMillis());
    item.setUserObject(station);
    subscription.addMonitoredItem(item);
  }

  private static ReactorChannel station(OpcUaMonitoredItem item) {
    return (ReactorChannel) item.getUserObject().orElseThrow();
  }

  boolean watches(ReactorChannel station) {
    return watched.contains(station);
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
    return silence.passed();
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
    heard();
    items.forEach(item -> station(item).ring());
    wake.run();
  }

  @Override
  public void onKeepAliveReceived(OpcUaSubscription source) {
    heard();
  }

  @Override
  public void onStatusChanged(OpcUaSubscription source, StatusCode status) {
    silence = Deadline.now();
  }

  private void heard() {
    silence = Deadline.in(patience);
  }
}
