package dev.beckon.allocation;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The stations that may take a robot, in the order in which they are given one. */
final class Seats {
  /**
   * A live, ready station.
   *
   * @param holder the rank of the robot that it helps, if any
   */
  record Seat(String station, long idleSinceMs, @Nullable Rank holder) {
    /** Free seats, idle longest first; then taken ones, with the worst robot first. */
    static final Comparator<Seat> ORDER =
        Comparator.comparing(Seat::holder, Comparator.nullsFirst(Comparator.<Rank>reverseOrder()))
            .thenComparingLong(Seat::idleSinceMs)
            .thenComparing(Seat::station);

    boolean yieldsTo(Rank challenger) {
      return holder == null || challenger.compareTo(holder) < 0;
    }
  }

  private final Map<String, Seat> byStation = new HashMap<>();
  private final TreeSet<Seat> order = new TreeSet<>(Seat.ORDER);

  /** Replaces a station's seat; null takes it away. */
  void file(String station, @Nullable Seat seat) {
    Seat before = seat == null ? byStation.remove(station) : byStation.put(station, seat);
    if (before != null) {
      order.remove(before);
    }
    if (seat != null) {
      order.add(seat);
    }
  }

  int ready() {
    return byStation.size();
  }

  @Nullable Seat best() {
    return order.isEmpty() ? null : order.first();
  }
}
