/**
 * The plant as Kafka shows it, and a broker to show it on. The face shares no code with the agent's
 * link: it is the plant's half of the messages, as a site would write it.
 */
@NullMarked
package org.feedpilot.sandbox.kafka;

import org.jspecify.annotations.NullMarked;
