/** The command line: one class for each command. Internal. */
@NullMarked
package dev.beckon.cli;

import org.jspecify.annotations.NullMarked;
