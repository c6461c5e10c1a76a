/** Topic names, encodings and the checks on records. Internal. */
@NullMarked
package dev.beckon.wire;

import org.jspecify.annotations.NullMarked;
