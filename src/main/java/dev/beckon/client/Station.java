package dev.beckon.client;

import dev.beckon.records.Command;
import dev.beckon.records.StationState;
import dev.beckon.records.Status;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.apache.avro.specific.SpecificRecord;

/** One station's link to Beckon. It is safe to use from any thread. */
public final class Station implements AutoCloseable {
  private final String fleet;
  private final String id;
  private final Heartbeat heartbeat;
  private final Follower.Subscription assignments;

  Station(String fleet, String id, Heartbeat heartbeat, Follower.Subscription assignments) {
    this.fleet = fleet;
    this.id = id;
    this.heartbeat = heartbeat;
    this.assignments = assignments;
  }

  public String id() {
    return id;
  }

  /**
   * Says that the station takes robots, and repeats that as a heartbeat. Never blocks.
   *
   * @return completes when the broker has this status or a later one
   */
  public CompletableFuture<Void> ready() {
    return heartbeat.set(stamped(Status.READY));
  }

  /** Says that the station takes no more robots for now. Returns as {@link #ready} does. */
  public CompletableFuture<Void> away() {
    return heartbeat.set(stamped(Status.AWAY));
  }

  /** The robot that this station is to help now, if any. */
  public Optional<Command> assignment() {
    return assignments.current();
  }

  /** Reports the station as offline, which gives its robot to another at once. */
  @Override
  public void close() {
    BeckonClient.awaitBriefly(leave());
  }

  CompletableFuture<Void> leave() {
    assignments.cancel();
    return heartbeat.stop(stamped(Status.OFFLINE));
  }

  private Function<Instant, SpecificRecord> stamped(Status status) {
    return now -> new StationState(fleet, id, status, null, null, null, null, now);
  }
}
