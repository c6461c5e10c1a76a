package dev.beckon.streams;

import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.streams.StreamsConfig;

/** Where Beckon departs from Kafka's defaults. The user's own settings win over these. */
public final class Tuning {
  public static final Map<String, Object> STREAMS =
      Map.ofEntries(
          // The longest between commits. Pace asks for them sooner.
          Map.entry(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 1_000),
          // These add to the delay from report to command, at each hop.
          Map.entry(StreamsConfig.POLL_MS_CONFIG, 10),
          Map.entry(ProducerConfig.LINGER_MS_CONFIG, 5),
          Map.entry(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 50),
          // A thread works off all that it has fetched before it looks for more, so one fleet's
          // burst holds up the others for that long.
          Map.entry(
              StreamsConfig.mainConsumerPrefix(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG),
              48 * 1024),
          // These set how long a dead instance's fleets go undecided.
          Map.entry(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 6_000),
          Map.entry(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 500),
          Map.entry(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, 5_000),
          // A new instance takes its share once its copies are warm, which is checked this often.
          Map.entry(StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG, 60_000),
          // The newer protocol's shortest session is 45 s.
          Map.entry(StreamsConfig.GROUP_PROTOCOL_CONFIG, "classic"),
          // Order comes from stamps and marks, so no partition need wait for another.
          Map.entry(
              StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, StreamsConfig.MAX_TASK_IDLE_MS_DISABLED));

  private Tuning() {}
}
