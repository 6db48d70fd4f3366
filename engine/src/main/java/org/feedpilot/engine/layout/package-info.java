/**
 * The process file's {@code data} section: which columns of a lab's files hold which variables, in
 * what units, and which rows belong to which batch.
 */
@NullMarked
package org.feedpilot.engine.layout;

import org.jspecify.annotations.NullMarked;
