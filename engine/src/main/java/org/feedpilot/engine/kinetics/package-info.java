/** The process file's equations, and a stiff integrator that also gives their sensitivities. */
@NullMarked
package org.feedpilot.engine.kinetics;

import org.jspecify.annotations.NullMarked;
