/**
 * The simulated plant on Kafka, and a local broker for it. It shares no message code with the
 * agent's link: it is the plant's side of the protocol, as a site would write it.
 */
@NullMarked
package org.feedpilot.sandbox.kafka;

import org.jspecify.annotations.NullMarked;
