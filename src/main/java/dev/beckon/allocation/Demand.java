package dev.beckon.allocation;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which stations a robot can go to. Robots with the same demand queue together.
 *
 * @param barred the stations that are resting from it
 * @param only the station that it is pinned to, while that one can take it
 */
record Demand(Set<String> needs, Set<String> barred, @Nullable String only) {

  boolean admits(String station, Set<String> skills) {
    return skills.containsAll(needs)
        && !barred.contains(station)
        && (only == null || only.equals(station));
  }
}
