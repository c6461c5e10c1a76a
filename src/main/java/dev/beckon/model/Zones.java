package dev.beckon.model;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One fleet's zones. */
public record Zones(Map<String, Task> byName) {
  public static final Zones NONE = new Zones(Map.of());

  /** The named zone; for an unknown one the zone {@code default}, published or built in. */
  public Task orDefault(@Nullable String zone) {
    Task known = zone == null ? null : byName.get(zone);
    return known != null ? known : byName.getOrDefault(Ids.DEFAULT, Task.BUILT_IN);
  }

  /** Whether the leg's model is its own or a published zone's, and no stand-in. */
  public boolean cover(Leg leg) {
    return leg.base() == null || (leg.zone() != null && byName.containsKey(leg.zone()));
  }
}
