package dev.beckon.streams;

import dev.beckon.wire.Avro;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The entries of one kind in a stage's store. A key is the record's name and then ids, joined by
 * tabs, which no id can hold.
 */
final class Shelf<T extends SpecificRecord> {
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

  /** Stores a value; null deletes it. */
  void put(@Nullable T value, String... ids) {
    store.put(key(ids), value == null ? null : Avro.encode(value));
  }

  /** Visits every entry, with its ids. */
  void forEach(BiConsumer<List<String>, T> visitor) {
    scan(kind + TAB, (ids, bytes) -> visitor.accept(ids, type.cast(Avro.decode(bytes))));
  }

  /** The second id of every entry of one fleet. */
  List<String> idsIn(String fleet) {
    var found = new ArrayList<String>();
    scan(key(fleet) + TAB, (ids, bytes) -> found.add(ids.get(1)));
    return found;
  }

  private void scan(String prefix, BiConsumer<List<String>, byte[]> visitor) {
    try (var entries = store.prefixScan(prefix, new StringSerializer())) {
      entries.forEachRemaining(
          entry ->
              visitor.accept(
                  List.of(entry.key.substring(prefixLength()).split(TAB, -1)), entry.value));
    }
  }

  private int prefixLength() {
    return kind.length() + TAB.length();
  }

  private String key(String... ids) {
    return kind + TAB + String.join(TAB, ids);
  }
}
