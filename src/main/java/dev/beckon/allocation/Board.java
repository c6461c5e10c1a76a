package dev.beckon.allocation;

import static java.util.Objects.requireNonNull;

import dev.beckon.allocation.Summary.Obstacle;
import dev.beckon.allocation.Summary.Stranded;
import dev.beckon.model.Condition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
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
  private record Line(Demand demand, Heap<Rank> all, Heap<Rank> stuck) {}

  /** A listing's entries in the orders, and its part in the counts. */
  private static final class Filed {
    private Heap.@Nullable Node<Rank> ranked;
    private Heap.@Nullable Node<Rank> stuck;
    private Heap.@Nullable Node<Stranded> aside;
    private @Nullable Line line;
    private boolean silent;
    private boolean present;
    private boolean fault;
    private boolean provisional;
  }

  private final Map<String, Filed> listings = new HashMap<>();
  private final Heap<Rank> notWaiting = new Heap<>(Comparator.naturalOrder());
  private final Map<Demand, Line> lines = new HashMap<>();
  private final TreeMap<Rank, Demand> heads = new TreeMap<>();
  private final Heap<Stranded> setAside = new Heap<>(Stranded.LONGEST_FIRST);
  private int robots;
  private int faults;
  private int silent;
  private int provisional;

  /** Replaces a robot's listing; null takes it off the board. */
  void file(String robot, @Nullable Listing listing) {
    Filed filed =
        listing == null
            ? listings.remove(robot)
            : listings.computeIfAbsent(robot, key -> new Filed());
    if (filed != null) {
      withdraw(filed);
      if (listing != null) {
        enter(filed, robot, listing);
      }
    }
  }

  /** The best robot after this one that is first in its line. Null starts at the top. */
  Map.@Nullable Entry<Rank, Demand> headAfter(@Nullable Rank rank) {
    return rank == null ? heads.firstEntry() : heads.higherEntry(rank);
  }

  Summary summary(Seats seats, int helped) {
    var stranded = new ArrayList<>(listed(setAside.sorted()));
    var oldest = new ArrayList<Long>();
    int stuck = 0;
    for (Line line : lines.values()) {
      Rank longest = line.stuck().first();
      if (longest != null) {
        stuck += line.stuck().size();
        oldest.add(longest.sinceMs());
        Obstacle why = seats.obstacle(line.demand());
        if (why != null) {
          stranded.addAll(
              listed(
                  line.stuck()
                      .sorted()
                      .map(rank -> new Stranded(rank.robot(), why, rank.sinceMs()))));
        }
      }
    }
    List<Rank> waiting =
        listed(
            listed(heads.values().stream()).stream()
                .flatMap(
                    demand -> listed(requireNonNull(lines.get(demand)).all().sorted()).stream())
                .sorted());
    return new Summary(
        robots,
        faults,
        silent,
        provisional,
        seats.ready(),
        helped,
        stuck,
        oldest.isEmpty() ? null : Collections.min(oldest),
        lines.values().stream().mapToDouble(Board::price).reduce(0, Math::max),
        listed(Stream.concat(listed(notWaiting.sorted()).stream(), waiting.stream()).sorted()),
        waiting,
        listed(stranded.stream().sorted(Stranded.LONGEST_FIRST)));
  }

  private static <T> List<T> listed(Stream<T> all) {
    return all.limit(Summary.LISTED).toList();
  }

  /** Robots above the index's tier are not in the order of their indices, so each is looked at. */
  private static double price(Line line) {
    return line.all().top(rank -> rank.tier().compareTo(Rank.Tier.INDEX) < 0).stream()
        .mapToDouble(Rank::index)
        .max()
        .orElse(0);
  }

  private void enter(Filed filed, String robot, Listing listing) {
    Candidate candidate = listing.candidate();
    Rank rank = listing.rank();
    if (rank != null && listing.demand() != null) {
      Line line =
          lines.computeIfAbsent(
              listing.demand(),
              demand ->
                  new Line(
                      demand, new Heap<>(Comparator.naturalOrder()), new Heap<>(LONGEST_FIRST)));
      Rank head = line.all().first();
      filed.line = line;
      filed.ranked = line.all().add(rank);
      filed.stuck = candidate.fault() ? line.stuck().add(rank) : null;
      follow(line, head);
    } else if (rank != null) {
      filed.ranked = notWaiting.add(rank);
    } else if (listing.obstacle() != null && candidate.fault()) {
      filed.aside = setAside.add(new Stranded(robot, listing.obstacle(), candidate.sinceMs()));
    }
    filed.silent = listing.obstacle() == Obstacle.SILENT;
    filed.present = !filed.silent && candidate.state() != Condition.OFFLINE;
    filed.fault = filed.present && candidate.fault();
    filed.provisional = filed.present && candidate.provisional();
    count(filed, 1);
  }

  private void withdraw(Filed filed) {
    Line line = filed.line;
    Rank head = line == null ? null : line.all().first();
    remove(filed.ranked);
    remove(filed.stuck);
    remove(filed.aside);
    filed.ranked = null;
    filed.stuck = null;
    filed.aside = null;
    filed.line = null;
    if (line != null) {
      follow(line, head);
    }
    count(filed, -1);
  }

  private static void remove(Heap.@Nullable Node<?> node) {
    if (node != null) {
      node.remove();
    }
  }

  /** Keeps the heads right, after a change in a line. */
  private void follow(Line line, @Nullable Rank headBefore) {
    Rank head = line.all().first();
    if (Objects.equals(head, headBefore)) {
      return;
    }
    if (headBefore != null) {
      heads.remove(headBefore);
    }
    if (head == null) {
      lines.remove(line.demand());
    } else {
      heads.put(head, line.demand());
    }
  }

  private void count(Filed filed, int sign) {
    silent += filed.silent ? sign : 0;
    robots += filed.present ? sign : 0;
    faults += filed.fault ? sign : 0;
    provisional += filed.provisional ? sign : 0;
  }
}
