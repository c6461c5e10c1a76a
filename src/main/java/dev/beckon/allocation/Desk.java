package dev.beckon.allocation;

import dev.beckon.model.Stamp;

/**
 * A station, as the allocator knows it.
 *
 * @param idleSinceMs when it last became free to take a robot
 */
public record Desk(Report report, long heardMs, long idleSinceMs) {

  /** Whether a station takes robots. */
  public enum Availability {
    READY,
    AWAY,
    OFFLINE
  }

  /** What a station says of itself. */
  public record Report(Stamp stamp, Availability status) {}

  boolean is(Availability status) {
    return report.status() == status;
  }

  Desk releasedAt(long nowMs) {
    return new Desk(report, heardMs, nowMs);
  }
}
