package dev.beckon.allocation;

import java.util.Comparator;

/** A robot's place in the order. The best compares lowest. */
public record Rank(
    Tier tier, double index, boolean helped, long evidence, long sinceMs, String robot)
    implements Comparable<Rank> {

  /** The claims that come before any index, strongest first. */
  public enum Tier {
    /** Pinned to one station. */
    NAMED,
    PINNED,
    /** In a rescue, or accepted and not yet seen off. */
    HELD,
    /** Stuck for the longest allowed wait. */
    WAITED,
    /** Handed over so lately that the help has not had its first step. */
    SETTLING,
    INDEX,
    /** Not known to gain from help, and worth a spare station's try. */
    EXPLORING,
    /** Better off alone. */
    UNWANTED
  }

  private static final Comparator<Rank> ORDER =
      Comparator.comparing(Rank::tier)
          .thenComparingDouble(rank -> rank.cause() == Cause.INDEX ? -rank.index : 0)
          .thenComparing(rank -> !rank.helped)
          .thenComparingLong(rank -> rank.tier == Tier.EXPLORING ? rank.evidence : 0)
          .thenComparingLong(Rank::sinceMs)
          .thenComparing(Rank::robot);

  /** Whether it should have an operator at all. */
  public boolean wanted() {
    return tier != Tier.UNWANTED;
  }

  /** Why it would be assigned. */
  public Cause cause() {
    return switch (tier) {
      case NAMED, PINNED -> Cause.PINNED;
      case WAITED -> Cause.WAITED;
      case EXPLORING -> Cause.EXPLORING;
      default -> Cause.INDEX;
    };
  }

  boolean pinned() {
    return tier == Tier.NAMED || tier == Tier.PINNED;
  }

  @Override
  public int compareTo(Rank other) {
    return ORDER.compare(this, other);
  }
}
