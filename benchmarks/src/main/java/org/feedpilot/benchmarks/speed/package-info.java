/**
 * JMH benchmarks of the gradient, the kinetics and whole commands. That of the samplers stands in
 * the network's own package, since they are not public.
 */
@NullMarked
package org.feedpilot.benchmarks.speed;

import org.jspecify.annotations.NullMarked;
