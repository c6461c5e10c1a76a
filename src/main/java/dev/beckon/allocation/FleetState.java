package dev.beckon.allocation;

import static java.util.Objects.requireNonNullElse;

/** All that must outlive a process. An allocator rebuilds everything else from it. */
public final class FleetState {
  private final Ledger<Candidate> candidates = new Ledger<>();
  private final Ledger<Standing> standings = new Ledger<>();
  private final Ledger<Desk> desks = new Ledger<>();
  private final Ledger<Assignment> assignments = new Ledger<>();
  private long highestFence;

  /** By robot. */
  public Ledger<Candidate> candidates() {
    return candidates;
  }

  /** By robot; only those with something to note. */
  public Ledger<Standing> standings() {
    return standings;
  }

  /** By station. */
  public Ledger<Desk> desks() {
    return desks;
  }

  /** By robot; only the open ones. */
  public Ledger<Assignment> assignments() {
    return assignments;
  }

  public long highestFence() {
    return highestFence;
  }

  /** Notes a fence that has been given, so that later ones are higher. */
  public void raiseFence(long fence) {
    highestFence = Math.max(highestFence, fence);
  }

  public boolean isEmpty() {
    return candidates.all().isEmpty() && desks.all().isEmpty() && standings.all().isEmpty();
  }

  /** The count covers a clock that goes back; the clock covers a count that was lost. */
  long nextFence(long nowMs) {
    highestFence = Math.max(highestFence + 1, nowMs * 1000);
    return highestFence;
  }

  Standing standing(String robot) {
    return requireNonNullElse(standings.get(robot), Standing.NONE);
  }

  void note(String robot, Standing standing) {
    standings.put(robot, standing.equals(Standing.NONE) ? null : standing);
  }
}
