/** CSV as people save it, in and out. Internal. */
@NullMarked
package dev.beckon.files;

import org.jspecify.annotations.NullMarked;
