package dev.beckon.streams;

import dev.beckon.allocation.Moment;
import dev.beckon.stored.Mark;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * How far one dispatch shard has heard. An empty input proves nothing, since an earlier stage may
 * be behind; the lowest mark from all of them does.
 */
final class Hearing {
  private final Settings settings;
  private final long[] marksMs;
  private long lastWindowMs;
  private long resumedMs;
  private long behindSinceMs;
  private boolean behind;
  private boolean stale;
  private long heardUntilMs;
  private long listeningSinceMs;

  /** Those who were overdue by the time that an earlier life had heard until stay so. */
  Hearing(Settings settings, long heardUntilMs) {
    this.heardUntilMs = heardUntilMs;
    listeningSinceMs = heardUntilMs;
    this.settings = settings;
    marksMs = new long[settings.deployment().shards() + 1];
  }

  void mark(Mark mark) {
    int source = mark.getSource() - Intake.SOURCE;
    marksMs[source] = Math.max(marksMs[source], mark.getTimeMs());
  }

  long intakeMarkMs() {
    return marksMs[0];
  }

  /** The lowest mark; before the first, the time since which one has been awaited. */
  long progressMs() {
    return lowestMs() == 0 ? behindSinceMs : lowestMs();
  }

  private long lowestMs() {
    return LongStream.of(marksMs).min().orElseThrow();
  }

  /** Whether the last moment was given without having caught up. */
  boolean stale() {
    return stale;
  }

  /** The moment for this window's decisions, or null while they must wait for the backlog. */
  @Nullable Moment closeWindow(long nowMs) {
    if (nowMs - lastWindowMs > settings.window().toMillis() + settings.outageMs()) {
      resumedMs = nowMs;
      behindSinceMs = behind ? behindSinceMs : nowMs;
    }
    lastWindowMs = nowMs;
    long lowestMs = lowestMs();
    long maxLagMs = settings.maxLag().toMillis();
    behind = lowestMs < resumedMs;
    if (behind && nowMs - behindSinceMs < maxLagMs) {
      return null;
    }
    stale = behind || nowMs - lowestMs > maxLagMs;
    if (!stale) {
      if (lowestMs - heardUntilMs > settings.outageMs()) {
        listeningSinceMs = lowestMs;
      }
      heardUntilMs = lowestMs;
    }
    return new Moment(nowMs, heardUntilMs, listeningSinceMs);
  }
}
