package dev.beckon.allocation;

import static java.util.Objects.requireNonNull;

import dev.beckon.allocation.Summary.Obstacle;
import dev.beckon.allocation.Summary.Stranded;
import dev.beckon.model.Condition;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The robots, kept in order as they change, so that a window's cost follows what changed. */
final class Board {
  /**
   * Where one robot stands.
   *
   * @param rank its place, if it is ranked
   * @param obstacle what sets it aside, if it is not
   */
  record Listing(Candidate candidate, @Nullable Rank rank, @Nullable Obstacle obstacle) {}

  private final Map<String, Listing> listings = new HashMap<>();
  private final TreeSet<Rank> order = new TreeSet<>();
  private final TreeSet<Rank> waiting = new TreeSet<>();
  private final TreeSet<Stranded> setAside = new TreeSet<>(Stranded.LONGEST_FIRST);
  private int robots;
  private int faults;
  private int silent;

  /** Replaces a robot's listing; null takes it off the board. */
  void file(String robot, @Nullable Listing listing) {
    Listing before = listing == null ? listings.remove(robot) : listings.put(robot, listing);
    if (before != null) {
      enter(robot, before, -1);
    }
    if (listing != null) {
      enter(robot, listing, 1);
    }
  }

  /** The best robot that wants an operator and has none. */
  @Nullable Rank bestWaiting() {
    return waiting.isEmpty() ? null : waiting.first();
  }

  Summary summary(Seats seats) {
    Stream<Stranded> unreachable =
        seats.ready() > 0
            ? Stream.empty()
            : waiting.stream()
                .filter(rank -> requireNonNull(listings.get(rank.robot())).candidate().fault())
                .map(rank -> new Stranded(rank.robot(), Obstacle.NO_STATION, rank.sinceMs()));
    return new Summary(
        robots,
        faults,
        silent,
        seats.ready(),
        waiting.isEmpty() ? 0 : waiting.first().index(),
        order.stream().limit(Summary.LISTED).toList(),
        Stream.concat(setAside.stream().limit(Summary.LISTED), unreachable)
            .sorted(Stranded.LONGEST_FIRST)
            .limit(Summary.LISTED)
            .toList());
  }

  /** Adds a listing to the orders and the counts, or with a sign of -1 takes it out. */
  private void enter(String robot, Listing listing, int sign) {
    Candidate candidate = listing.candidate();
    Rank rank = listing.rank();
    if (rank != null) {
      toggle(order, rank, sign);
      if (rank.wanted() && !rank.helped()) {
        toggle(waiting, rank, sign);
      }
    }
    if (listing.obstacle() != null && candidate.fault()) {
      toggle(setAside, new Stranded(robot, listing.obstacle(), candidate.sinceMs()), sign);
    }
    if (listing.obstacle() == Obstacle.SILENT) {
      silent += sign;
    } else if (candidate.state() != Condition.OFFLINE) {
      robots += sign;
      faults += candidate.fault() ? sign : 0;
    }
  }

  private static <T> void toggle(Set<T> set, T element, int sign) {
    if (sign > 0) {
      set.add(element);
    } else {
      set.remove(element);
    }
  }
}
