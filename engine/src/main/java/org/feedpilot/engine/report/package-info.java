/** Self-contained HTML pages with inline SVG plots: the training report, and what it is made of. */
@NullMarked
package org.feedpilot.engine.report;

import org.jspecify.annotations.NullMarked;
