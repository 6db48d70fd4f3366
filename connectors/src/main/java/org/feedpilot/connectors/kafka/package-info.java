/**
 * The link to a Kafka cluster. Records are keyed by reactor, and the {@code format} package decodes
 * them.
 *
 * <p>A log delivers late, twice and out of order, so arrival does not make a record current. {@code
 * FrameAssembler} turns a reactor's records into frames, by their own timestamps. {@code Outbox}
 * turns its commands into records, dated and numbered so that the plant can do the same.
 */
@NullMarked
package org.feedpilot.connectors.kafka;

import org.jspecify.annotations.NullMarked;
