package dev.beckon.bridge;

import dev.beckon.model.Leg;
import dev.beckon.model.Limits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/** One VDA 5050 order, as far as it has been seen. Each edge is a task, and its id the zone. */
final class Order {
  private static final Leg UNSEEN = new Leg(null, Map.of(), null, null);

  private final List<Leg> legs = new ArrayList<>();
  private long updateId = -1;

  long updateId() {
    return updateId;
  }

  List<Leg> legs() {
    return List.copyOf(legs);
  }

  /** Replaces the route from a task on. An update does not repeat what lies before. */
  void update(long id, int firstTask, List<Leg> rest) {
    Limits.check("tasks", firstTask - 1L + rest.size(), Limits.MISSION_TASKS);
    updateId = id;
    legs.subList(Math.min(legs.size(), firstTask - 1), legs.size()).clear();
    legs.addAll(Collections.nCopies(firstTask - 1 - legs.size(), UNSEEN));
    legs.addAll(rest);
  }
}
