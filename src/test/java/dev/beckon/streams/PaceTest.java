package dev.beckon.streams;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PaceTest {
  private final MockProcessorContext<Void, Void> first = new MockProcessorContext<>();
  private final MockProcessorContext<Void, Void> second = new MockProcessorContext<>();
  private Pace firstPace;

  @BeforeEach
  void start() {
    // A cancel resets the timer, which earlier tests on this thread have set.
    new Pace(new MockProcessorContext<>()).cancel();
    firstPace = new Pace(first);
    new Pace(second);
  }

  private static boolean asks(MockProcessorContext<Void, Void> task, long nowMs) {
    task.resetCommit();
    task.scheduledPunctuators().get(0).getPunctuator().punctuate(nowMs);
    return task.committed();
  }

  /** Plays ten seconds of a thread with two tasks. */
  private int commits(long commitMs) {
    int commits = 0;
    for (long nowMs = 0; nowMs < 10_000; nowMs += 10) {
      if (asks(first, nowMs) | asks(second, nowMs)) {
        commits++;
        nowMs += commitMs - 10;
      }
    }
    return commits;
  }

  @Test
  void quickCommitsComeOften() {
    assertThat(commits(10)).isBetween(330, 335);
    second.resetCommit();
    Pace.hurry(second);
    assertThat(second.committed()).isTrue();
  }

  @Test
  void slowCommitsLeaveHalfTheTimeForWork() {
    assertThat(commits(250)).isEqualTo(20);
    second.resetCommit();
    Pace.hurry(second);
    assertThat(second.committed()).isFalse();
  }

  @Test
  void aTaskThatLeavesInMidCommitHoldsNobodyUp() {
    assertThat(asks(first, 0)).isTrue();
    assertThat(asks(second, 10)).isFalse();
    firstPace.cancel();
    assertThat(asks(second, 20)).isTrue();
  }
}
