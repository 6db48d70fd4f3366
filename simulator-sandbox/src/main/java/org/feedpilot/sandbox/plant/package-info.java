/**
 * A simulated plant: reactors that run one batch after another, with the sensors, pumps, watchdog
 * and faults of real ones. It knows no transport. A server exposes its snapshots and passes writes
 * on.
 */
@NullMarked
package org.feedpilot.sandbox.plant;

import org.jspecify.annotations.NullMarked;
