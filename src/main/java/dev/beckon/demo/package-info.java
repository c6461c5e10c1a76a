/** A simulated fleet and crew that act on Beckon's commands, through Kafka. Internal. */
@NullMarked
package dev.beckon.demo;

import org.jspecify.annotations.NullMarked;
