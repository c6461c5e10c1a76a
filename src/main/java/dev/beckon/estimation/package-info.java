/** Learns each zone's chances from what robots did. Internal. */
@NullMarked
package dev.beckon.estimation;

import org.jspecify.annotations.NullMarked;
