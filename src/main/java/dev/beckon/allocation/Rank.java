package dev.beckon.allocation;

import java.util.Comparator;

/** A robot's place in the order. The best compares lowest. */
public record Rank(double index, boolean helped, long sinceMs, String robot)
    implements Comparable<Rank> {

  private static final Comparator<Rank> ORDER =
      Comparator.comparingDouble((Rank rank) -> -rank.index)
          .thenComparing(rank -> !rank.helped)
          .thenComparingLong(Rank::sinceMs)
          .thenComparing(Rank::robot);

  /** Whether it should have an operator at all. */
  boolean wanted() {
    return index > 0;
  }

  @Override
  public int compareTo(Rank other) {
    return ORDER.compare(this, other);
  }
}
