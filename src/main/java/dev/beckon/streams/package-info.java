/** The Kafka Streams topology: intake, track and dispatch. Internal. */
@NullMarked
package dev.beckon.streams;

import org.jspecify.annotations.NullMarked;
