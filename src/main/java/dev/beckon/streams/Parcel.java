package dev.beckon.streams;

import dev.beckon.wire.Deployment;
import dev.beckon.wire.Topic;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** What a stage hands to the topology to deliver. */
sealed interface Parcel {

  /** For a later stage. */
  record Onward(Deployment.Hop hop, SpecificRecordBase body) implements Parcel {}

  /** For an output topic. A null body deletes its key. */
  record Output(Topic topic, @Nullable SpecificRecordBase body) implements Parcel {}
}
