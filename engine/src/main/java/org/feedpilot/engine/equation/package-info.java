/**
 * Arithmetic written as text: parsed into a graph, differentiated exactly, and compiled to
 * bytecode. Only numbers and a fixed set of operations reach the compiler.
 */
@NullMarked
package org.feedpilot.engine.equation;

import org.jspecify.annotations.NullMarked;
