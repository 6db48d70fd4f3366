/** The simulated plant as an OPC UA server on loopback. It sees only what a controller shows. */
@NullMarked
package org.feedpilot.sandbox.opcua;

import org.jspecify.annotations.NullMarked;
