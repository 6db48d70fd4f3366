/**
 * The OPC UA link, on Eclipse Milo. One thread owns one session. A subscription only says that
 * something has changed; every value comes from a read of all a reactor's tags, so a frame is whole
 * and depends on none of the server's timestamps.
 */
@NullMarked
package org.feedpilot.connectors.opcua;

import org.jspecify.annotations.NullMarked;
