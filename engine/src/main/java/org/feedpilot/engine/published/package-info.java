/**
 * The algorithms of Zheng, Xie, Ryzhov and Xie, to compare with. They use the network, and nothing
 * of the other learners or the planner.
 */
@NullMarked
package org.feedpilot.engine.published;

import org.jspecify.annotations.NullMarked;
