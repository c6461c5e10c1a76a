/** The HTTP side of an instance. Internal. */
@NullMarked
package dev.beckon.console;

import org.jspecify.annotations.NullMarked;
