package org.feedpilot.agent.notification;

import java.util.Set;
import org.feedpilot.agent.notification.Notification.Topic;

/**
 * A channel, and what it hears of.
 *
 * @param adviceHours how long advice may wait, in batch hours
 */
record Subscription(Channel channel, Set<Topic> topics, double adviceHours) {}
