package dev.beckon.streams;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** One shard of one stage, from the start of its task to the end. */
interface Stage<V> {
  void process(Record<byte[], V> record);

  /** How often {@link #tick} is due, by the wall clock. */
  Duration interval();

  void tick(long nowMs);

  default void close() {}

  /**
   * A processor that makes its stage anew at each start. Kafka Streams starts the same processor
   * again after rolling its store back, and no memory may outlive that.
   */
  static <V> Processor<byte[], V, byte[], Parcel> processor(
      Function<ProcessorContext<byte[], Parcel>, Stage<V>> maker) {
    return new Processor<>() {
      private @Nullable Stage<V> stage;
      private List<Cancellable> timers = List.of();

      @Override
      public void init(ProcessorContext<byte[], Parcel> context) {
        stage = maker.apply(context);
        timers =
            List.of(
                context.schedule(stage.interval(), PunctuationType.WALL_CLOCK_TIME, stage::tick),
                new Pace(context));
      }

      @Override
      public void process(Record<byte[], V> record) {
        requireNonNull(stage).process(record);
      }

      @Override
      public void close() {
        timers.forEach(Cancellable::cancel);
        Optional.ofNullable(stage).ifPresent(Stage::close);
        stage = null;
      }
    };
  }
}
