package dev.beckon.streams;

import dev.beckon.stored.Batch;
import dev.beckon.wire.Avro;
import dev.beckon.wire.Topic;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.utils.Utils;

/**
 * Gathers the records of one hop by shard. A trip through Kafka costs far more than a robot's
 * report does, so many share one.
 */
final class Batches {
  /** A batch is sent when it is this large. Two then fit in a fetch. */
  private static final int FULL_BYTES = 20 * 1024;

  private final Open[] byShard;
  private final BiConsumer<byte[], Batch> sender;

  /** Its first record's key takes a batch to its shard. */
  private static final class Open {
    private final byte[] key;
    private final List<ByteBuffer> records = new ArrayList<>();
    private int bytes;

    Open(byte[] key) {
      this.key = key;
    }
  }

  Batches(int shards, BiConsumer<byte[], Batch> sender) {
    byShard = new Open[shards];
    this.sender = sender;
  }

  /** Visits what a batch holds, or a record that came alone; each with its bytes. */
  static void unpack(
      SpecificRecordBase record, BiConsumer<SpecificRecordBase, ByteBuffer> visitor) {
    if (record instanceof Batch batch) {
      for (ByteBuffer bytes : batch.getRecords()) {
        visitor.accept(Avro.decode(Utils.toArray(bytes)), bytes);
      }
    } else {
      visitor.accept(record, ByteBuffer.wrap(Avro.encode(record)));
    }
  }

  /** Returns whether the record began a batch. */
  boolean add(byte[] key, SpecificRecordBase record) {
    int shard = Topic.partition(key, byShard.length);
    boolean begins = byShard[shard] == null;
    Open open = begins ? new Open(key) : byShard[shard];
    byShard[shard] = open;
    byte[] bytes = Avro.encode(record);
    open.records.add(ByteBuffer.wrap(bytes));
    open.bytes += bytes.length;
    if (open.bytes >= FULL_BYTES) {
      flush(shard);
    }
    return begins;
  }

  void flush() {
    IntStream.range(0, byShard.length).forEach(this::flush);
  }

  @SuppressWarnings("NullAway") // A shard with nothing gathered has a null.
  private void flush(int shard) {
    Open open = byShard[shard];
    if (open != null) {
      byShard[shard] = null;
      sender.accept(open.key, new Batch(open.records));
    }
  }
}
