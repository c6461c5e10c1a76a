package dev.beckon.streams;

import java.time.Duration;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;

/**
 * Asks for a thread's commits. A hop's records become visible at a commit, so they should come
 * often. But a thread does no work during one, and on a slow cluster a short fixed interval would
 * leave it no time to catch up. So it works for at least as long as its last commit took.
 *
 * <p>Each task has a pace. A commit covers all the tasks of a thread, so they share one timer.
 */
final class Pace implements Cancellable {
  private static final Duration CHECK = Duration.ofMillis(10);
  private static final long LEAST_WORK_MS = 20;
  private static final long MOST_WORK_MS = 1_000;
  private static final long SLOW_COMMIT_MS = 50;
  private static final ThreadLocal<Timer> TIMER = ThreadLocal.withInitial(Timer::new);

  private static final class Timer {
    private long dueMs;
    private long commitMs;
  }

  private final ProcessingContext context;
  private final Cancellable checks;
  private boolean asked;
  private long askedMs;

  Pace(ProcessingContext context) {
    this.context = context;
    checks = context.schedule(CHECK, PunctuationType.WALL_CLOCK_TIME, this::check);
  }

  /** Commits ahead of time, unless commits are slow. */
  static void hurry(ProcessingContext context) {
    if (TIMER.get().commitMs < SLOW_COMMIT_MS) {
      context.commit();
    }
  }

  /** The commit that one check asks for is over by the same task's next. */
  private void check(long nowMs) {
    Timer timer = TIMER.get();
    if (asked) {
      asked = false;
      timer.commitMs = Math.min(nowMs - askedMs, MOST_WORK_MS);
      timer.dueMs = nowMs + Math.max(timer.commitMs, LEAST_WORK_MS);
    } else if (nowMs >= timer.dueMs) {
      asked = true;
      askedMs = nowMs;
      timer.dueMs = Long.MAX_VALUE;
      context.commit();
    }
  }

  @Override
  public void cancel() {
    checks.cancel();
    TIMER.remove();
  }
}
