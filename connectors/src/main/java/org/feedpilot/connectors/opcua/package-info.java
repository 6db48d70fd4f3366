/**
 * The OPC UA link, on Eclipse Milo. One thread owns one session, and runs {@code ScanCycle} on it.
 * {@code ScanDecoder} turns tags into frames, and {@code SetpointWriter} turns commands into
 * writes. {@code SessionOpener} connects and logs in.
 *
 * <p>A subscription only triggers reads. Every value comes from a read of all a reactor's tags, so
 * a frame is consistent and depends on none of the server's timestamps.
 */
@NullMarked
package org.feedpilot.connectors.opcua;

import org.jspecify.annotations.NullMarked;
