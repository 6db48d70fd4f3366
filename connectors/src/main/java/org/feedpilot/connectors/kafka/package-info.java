/**
 * The link to a Kafka cluster. Records are keyed by reactor, and hold either Feedpilot's own JSON
 * messages or a gateway's.
 *
 * <p>A log delivers late, twice and out of order, so nothing counts as the present just because it
 * has arrived: each reactor's {@code Inbox} judges records by their own time, and its {@code
 * Outbox} dates and numbers commands so that the plant can do the same.
 */
@NullMarked
package org.feedpilot.connectors.kafka;

import org.jspecify.annotations.NullMarked;
