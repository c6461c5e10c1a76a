package dev.beckon.allocation;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;

/** At most one pending time for each key. */
public final class Timers<K extends Comparable<K>> {
  private record Timer<K>(long dueMs, K key) {}

  private final Map<K, Timer<K>> byKey = new HashMap<>();
  private final TreeSet<Timer<K>> byTime =
      new TreeSet<>(Comparator.<Timer<K>>comparingLong(Timer::dueMs).thenComparing(Timer::key));

  /**
   * Makes the key due at this time, unless it is due sooner. So a heartbeat moves no timer: the one
   * that is set fires early, and its owner looks again.
   */
  public void atLatest(K key, long dueMs) {
    Timer<K> pending = byKey.get(key);
    if (pending == null || dueMs < pending.dueMs()) {
      cancel(key);
      var timer = new Timer<>(dueMs, key);
      byKey.put(key, timer);
      byTime.add(timer);
    }
  }

  public void cancel(K key) {
    Timer<K> pending = byKey.remove(key);
    if (pending != null) {
      byTime.remove(pending);
    }
  }

  public boolean anyDue(long nowMs) {
    return !byTime.isEmpty() && byTime.first().dueMs() <= nowMs;
  }

  /** Removes the earliest timer, and returns its key. */
  public K take() {
    K key = byTime.first().key();
    cancel(key);
    return key;
  }
}
