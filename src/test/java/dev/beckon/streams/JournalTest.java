package dev.beckon.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.beckon.Topics;
import dev.beckon.stored.Batch;
import dev.beckon.wire.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Heartbeats are journalled, not stored one by one. A restart must not be able to tell. */
class JournalTest {
  private static List<Object> run(long seed, boolean restarts) {
    var random = new Random(seed);
    var shards = new Shards(1, seed);
    for (int i = 0; i < 300; i++) {
      String json =
          "{'robot':%d,'state':'%s'}"
              .formatted(random.nextInt(6), random.nextInt(8) == 0 ? "FAULT" : "NORMAL");
      // Read up to a second late, as from a partition that lags.
      shards
          .append(Topic.TELEMETRY, null, Topics.json(json), shards.nowMs() - random.nextInt(1_000))
          .deliver(9);
      shards.freeze(Duration.ofMillis(50));
      if (random.nextInt(3) == 0 && restarts) {
        shards.restart();
      }
    }
    shards.pass(Duration.ofSeconds(4));
    var seen = new ArrayList<Object>(shards.ranking().getTop());
    shards.pass(Shards.TIMEOUT.minusSeconds(6));
    for (int i = 0; i < 30; i++) {
      shards.pass(Duration.ofMillis(100));
      seen.add(shards.overdue());
    }
    return seen;
  }

  @Property(tries = 40, seed = "8")
  void statesAndTimeOutsAreTheSameWithRestartsAsWithout(@ForAll long seed) {
    assertThat(run(seed, true)).isEqualTo(run(seed, false)).contains(0L, 6L);
  }

  @Test
  void theJournalStaysSmallAndEndsEmpty() {
    var shards = new Shards(1, 1);
    for (int i = 0; i < 100; i++) {
      shards.send(Topic.TELEMETRY, "{'robot':1,'state':'NORMAL'}").deliver(9);
    }
    assertThat(shards.stored(Batch.class)).hasSize(8);
    shards.pass(Duration.ofSeconds(61));
    assertThat(shards.stored(Batch.class)).isEmpty();
  }
}
