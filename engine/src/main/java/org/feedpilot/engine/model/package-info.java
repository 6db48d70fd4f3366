/**
 * The interfaces between calibration, planning and estimation: a posterior, a model and a feedback
 * law.
 */
@NullMarked
package org.feedpilot.engine.model;

import org.jspecify.annotations.NullMarked;
