/**
 * Agents that share reactors through a Kafka topic, as a replicated log. Each partition has one
 * leaseholder, which appends its reactors' entries. Every member, that one too, writes to its
 * journal what it reads there, and nothing else about those reactors.
 *
 * <p>The consumer group only says who should claim a partition. Safety rests on the order of the
 * log, and on monotonic clocks that run at about the same rate. Nothing here knows a controller.
 */
@NullMarked
package org.feedpilot.agent.fleet;

import org.jspecify.annotations.NullMarked;
