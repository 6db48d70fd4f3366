/**
 * The JSON in Kafka records: Feedpilot's own messages, and those of gateways. {@code RecordRouter}
 * decodes a record into a {@code PlantReport} for each reactor. Nothing here has a clock, a thread
 * or a connection.
 */
@NullMarked
package org.feedpilot.connectors.kafka.format;

import org.jspecify.annotations.NullMarked;
