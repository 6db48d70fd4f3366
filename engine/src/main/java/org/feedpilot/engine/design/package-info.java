/** Design of experiments: which batches to run next, and whether they are worth their cost. */
@NullMarked
package org.feedpilot.engine.design;

import org.jspecify.annotations.NullMarked;
