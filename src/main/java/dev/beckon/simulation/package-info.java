/** Simulated robots and fleets. Internal. */
@NullMarked
package dev.beckon.simulation;

import org.jspecify.annotations.NullMarked;
