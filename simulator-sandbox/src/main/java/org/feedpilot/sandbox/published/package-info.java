/**
 * The paper's own experiments, run again beside its figures. A study file holds the protocol and
 * those figures. DDPG lives here because it is only a baseline.
 */
@NullMarked
package org.feedpilot.sandbox.published;

import org.jspecify.annotations.NullMarked;
