/** Whittle indices of a route. Internal. */
@NullMarked
package dev.beckon.index;

import org.jspecify.annotations.NullMarked;
