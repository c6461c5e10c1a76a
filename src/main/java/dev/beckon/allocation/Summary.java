package dev.beckon.allocation;

import java.util.Comparator;
import java.util.List;

/**
 * A fleet at a glance.
 *
 * @param price the best index left unserved, or 0
 */
public record Summary(
    int robots,
    int faults,
    int silent,
    int stations,
    double price,
    List<Rank> top,
    List<Stranded> stranded) {

  /** How many robots each list holds at most. */
  static final int LISTED = 200;

  /** What keeps every station from a robot. Rankings carry these names. */
  public enum Obstacle {
    NO_STATION,
    SILENT
  }

  /** A robot in a fault that no station can get. */
  public record Stranded(String robot, Obstacle why, long sinceMs) {
    static final Comparator<Stranded> LONGEST_FIRST =
        Comparator.comparingLong(Stranded::sinceMs).thenComparing(Stranded::robot);
  }
}
