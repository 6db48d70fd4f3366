/** Numerical methods that EJML and Hipparchus lack. They know nothing of bioprocesses. */
@NullMarked
package org.feedpilot.engine.numerics;

import org.jspecify.annotations.NullMarked;
