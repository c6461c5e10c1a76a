package dev.beckon.allocation;

import static java.util.Objects.requireNonNull;

import dev.beckon.allocation.Summary.Obstacle;
import dev.beckon.allocation.Summary.Stranded;
import dev.beckon.model.Condition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The robots, kept in order as they change, so that a window's cost follows what changed. */
final class Board {
  private static final Comparator<Rank> LONGEST_FIRST =
      Comparator.comparingLong(Rank::sinceMs).thenComparing(Rank::robot);

  /**
   * Where one robot stands.
   *
   * @param rank its place, if it is ranked
   * @param demand where it can go, if it waits for a station
   * @param obstacle what sets it aside, if anything does
   */
  record Listing(
      Candidate candidate,
      @Nullable Rank rank,
      @Nullable Demand demand,
      @Nullable Obstacle obstacle) {}

  /** The robots that wait with one demand; and apart, those of them that are in a fault. */
  private record Line(TreeSet<Rank> all, TreeSet<Rank> stuck) {}

  private final Map<String, Listing> listings = new HashMap<>();
  private final TreeSet<Rank> order = new TreeSet<>();
  private final Map<Demand, Line> lines = new HashMap<>();
  private final TreeMap<Rank, Demand> heads = new TreeMap<>();
  private final TreeSet<Stranded> setAside = new TreeSet<>(Stranded.LONGEST_FIRST);
  private int robots;
  private int faults;
  private int silent;
  private int provisional;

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

  /** The best robot after this one that is first in its line. Null starts at the top. */
  Map.@Nullable Entry<Rank, Demand> headAfter(@Nullable Rank rank) {
    return rank == null ? heads.firstEntry() : heads.higherEntry(rank);
  }

  Summary summary(Seats seats, int helped) {
    var stranded = new ArrayList<>(setAside.stream().limit(Summary.LISTED).toList());
    var oldest = new ArrayList<Long>();
    int stuck = 0;
    for (Map.Entry<Demand, Line> line : lines.entrySet()) {
      TreeSet<Rank> inFault = line.getValue().stuck();
      Obstacle why = inFault.isEmpty() ? null : seats.obstacle(line.getKey());
      stuck += inFault.size();
      inFault.stream().limit(1).forEach(rank -> oldest.add(rank.sinceMs()));
      if (why != null) {
        inFault.stream()
            .limit(Summary.LISTED)
            .forEach(rank -> stranded.add(new Stranded(rank.robot(), why, rank.sinceMs())));
      }
    }
    return new Summary(
        robots,
        faults,
        silent,
        provisional,
        seats.ready(),
        helped,
        stuck,
        oldest.isEmpty() ? null : Collections.min(oldest),
        price(),
        order.stream().limit(Summary.LISTED).toList(),
        heads.values().stream()
            .limit(Summary.LISTED)
            .flatMap(
                demand -> requireNonNull(lines.get(demand)).all().stream().limit(Summary.LISTED))
            .sorted()
            .limit(Summary.LISTED)
            .toList(),
        stranded.stream().sorted(Stranded.LONGEST_FIRST).limit(Summary.LISTED).toList());
  }

  /** Robots above the index's tier are not in the order of their indices, so each is looked at. */
  private double price() {
    double price = 0;
    for (Line line : lines.values()) {
      for (Rank rank : line.all()) {
        price = Math.max(price, rank.index());
        if (rank.tier().compareTo(Rank.Tier.INDEX) >= 0) {
          break;
        }
      }
    }
    return price;
  }

  /** Adds a listing to the orders and the counts, or with a sign of -1 takes it out. */
  private void enter(String robot, Listing listing, int sign) {
    Candidate candidate = listing.candidate();
    if (listing.rank() != null) {
      toggle(order, listing.rank(), sign);
      if (listing.demand() != null) {
        queue(listing.rank(), listing.demand(), candidate.fault(), sign);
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
      provisional += candidate.provisional() ? sign : 0;
    }
  }

  private void queue(Rank rank, Demand demand, boolean fault, int sign) {
    Line line =
        lines.computeIfAbsent(
            demand, key -> new Line(new TreeSet<>(), new TreeSet<>(LONGEST_FIRST)));
    if (!line.all().isEmpty()) {
      heads.remove(line.all().first());
    }
    toggle(line.all(), rank, sign);
    if (fault) {
      toggle(line.stuck(), rank, sign);
    }
    if (line.all().isEmpty()) {
      lines.remove(demand);
    } else {
      heads.put(line.all().first(), demand);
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
