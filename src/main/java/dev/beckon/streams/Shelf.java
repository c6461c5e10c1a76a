package dev.beckon.streams;

import dev.beckon.wire.Avro;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The entries of one kind in a stage's store. A key is the record's name and then ids, joined by
 * tabs, which no id can hold.
 */
final class Shelf<T extends SpecificRecordBase> {
  static final String TAB = "\t";

  private final KeyValueStore<String, byte[]> store;
  private final String kind;
  private final Class<T> type;

  Shelf(KeyValueStore<String, byte[]> store, Class<T> type) {
    this.store = store;
    kind = type.getSimpleName();
    this.type = type;
  }

  @Nullable T get(String... ids) {
    byte[] bytes = store.get(key(ids));
    return bytes == null ? null : type.cast(Avro.decode(bytes));
  }

  boolean has(String... ids) {
    return store.get(key(ids)) != null;
  }

  /** Stores a value; null deletes it. */
  void put(@Nullable T value, String... ids) {
    store.put(key(ids), value == null ? null : Avro.encode(value));
  }

  /** Visits every entry, with its ids. */
  void forEach(BiConsumer<List<String>, T> visitor) {
    try (var entries = store.prefixScan(key(), new StringSerializer())) {
      entries.forEachRemaining(
          entry ->
              visitor.accept(
                  List.of(entry.key.substring(key().length()).split(TAB, -1)),
                  type.cast(Avro.decode(entry.value))));
    }
  }

  private String key(String... ids) {
    return kind + TAB + String.join(TAB, ids);
  }
}
