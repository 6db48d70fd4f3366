/**
 * What passes between the agent and a plant, whatever carries it: {@link Signal}s in and {@link
 * Command}s out, over a {@link Link}. Values are in the process file's units. No mathematics lives
 * here. The OPC UA and Kafka links both run on a {@link ReconnectLoop}, behind a {@link
 * FrameFilter}.
 */
@NullMarked
package org.feedpilot.connectors;

import org.jspecify.annotations.NullMarked;
