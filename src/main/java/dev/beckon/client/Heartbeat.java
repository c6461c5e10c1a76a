package dev.beckon.client;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends one robot's or station's state, and repeats it. One record is in flight at a time, and the
 * latest state replaces any that is waiting, so an outage leaves no backlog.
 */
final class Heartbeat {
  private static final Logger LOG = LoggerFactory.getLogger(Heartbeat.class);

  private final ScheduledExecutorService thread;
  private final Function<SpecificRecordBase, CompletableFuture<Void>> sender;
  private final ScheduledFuture<?> beats;
  private @Nullable Function<Instant, SpecificRecordBase> state;
  private @Nullable CompletableFuture<Void> waiting;
  private boolean inFlight;
  private boolean failing;

  Heartbeat(
      ScheduledExecutorService thread,
      Duration interval,
      Function<SpecificRecordBase, CompletableFuture<Void>> sender) {
    this.thread = thread;
    this.sender = sender;
    long ms = interval.toMillis();
    beats = thread.scheduleWithFixedDelay(this::beat, ms, ms, TimeUnit.MILLISECONDS);
  }

  /** Replaces the state. Completes when the broker has this one or a later one. */
  synchronized CompletableFuture<Void> set(Function<Instant, SpecificRecordBase> stateAt) {
    if (beats.isCancelled()) {
      throw new IllegalStateException("this robot or station has been closed");
    }
    state = stateAt;
    return request().copy();
  }

  /** Ends the heartbeats with a last state, unless none was ever sent. */
  synchronized CompletableFuture<Void> stop(Function<Instant, SpecificRecordBase> last) {
    CompletableFuture<Void> sent =
        state == null || beats.isCancelled() ? CompletableFuture.completedFuture(null) : set(last);
    beats.cancel(false);
    return sent;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The next beat is the retry.
  private synchronized void beat() {
    if (state != null) {
      request();
    }
  }

  private CompletableFuture<Void> request() {
    if (waiting == null) {
      waiting = new CompletableFuture<>();
      if (!inFlight) {
        thread.execute(this::send);
      }
    }
    return waiting;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // sent() takes the outcome.
  private void send() {
    CompletableFuture<Void> asked;
    SpecificRecordBase record;
    synchronized (this) {
      asked = requireNonNull(waiting);
      record = requireNonNull(state).apply(Instant.now());
      waiting = null;
      inFlight = true;
    }
    sender.apply(record).whenComplete((done, failure) -> sent(asked, failure));
  }

  private void sent(CompletableFuture<Void> asked, @Nullable Throwable failure) {
    synchronized (this) {
      if (failure != null && !failing) {
        LOG.warn("A report was not delivered, and will be repeated: {}", failure.toString());
      }
      failing = failure != null;
      inFlight = false;
      if (waiting != null && !thread.isShutdown()) {
        thread.execute(this::send);
      }
    }
    if (failure == null) {
      asked.complete(null);
    } else {
      asked.completeExceptionally(failure);
    }
  }
}
