/** What the OPC UA and Kafka links share: their thread, deadlines, and the delivery of frames. */
@NullMarked
package org.feedpilot.connectors.common;

import org.jspecify.annotations.NullMarked;
