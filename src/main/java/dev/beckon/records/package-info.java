/** The records of the topics, generated from the Avro schemas. */
package dev.beckon.records;
