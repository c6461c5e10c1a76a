/** Tasks, routes and their rules. Internal, and free of Kafka, Avro, clocks and files. */
@NullMarked
package dev.beckon.model;

import org.jspecify.annotations.NullMarked;
