/** What every training method hands over: a model of the process and a linear law to feed it by. */
@NullMarked
package org.feedpilot.engine.model;

import org.jspecify.annotations.NullMarked;
