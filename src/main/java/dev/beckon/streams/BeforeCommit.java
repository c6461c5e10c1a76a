package dev.beckon.streams;

import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.internals.WrappedStateStore;

/**
 * Runs an action inside the task's transaction, just before it commits.
 *
 * <p>Kafka Streams has no public way to ask for that, but it does it for the caches of its tables.
 * So this dirties a cached store that is not logged, and listens for its flush as a table would. It
 * is the only use of Streams' internals; {@code PipelineTest} fails if they change.
 */
final class BeforeCommit {
  static final String STORE = "before-commit";

  private BeforeCommit() {}

  static StoreBuilder<?> store() {
    return Stores.keyValueStoreBuilder(
            Stores.inMemoryKeyValueStore(STORE), Serdes.String(), Serdes.String())
        .withLoggingDisabled()
        .withCachingEnabled();
  }

  /** Returns a trigger. The action runs at least once between a pull of it and the next commit. */
  @SuppressWarnings({"rawtypes", "unchecked"})
  static Runnable trigger(ProcessorContext<?, ?> context, Runnable action) {
    KeyValueStore<String, String> store = context.getStateStore(STORE);
    var task = (InternalProcessorContext) context;
    var owner = task.currentNode();
    boolean listening =
        ((WrappedStateStore) store)
            .setFlushListener(
                flushed -> {
                  var current = task.currentNode();
                  task.setCurrentNode(owner);
                  try {
                    action.run();
                  } finally {
                    task.setCurrentNode(current);
                  }
                },
                false);
    if (!listening) {
      throw new IllegalStateException("the store " + STORE + " has no cache");
    }
    return () -> store.put("", "");
  }
}
