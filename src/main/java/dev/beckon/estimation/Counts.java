package dev.beckon.estimation;

import dev.beckon.model.Field;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;

/** The steps spent in one zone, by state and by help, and how they ended. */
final class Counts {
  private final long[] steps = new long[4];
  private final Map<Field, Long> events = new EnumMap<>(Field.class);

  /** Stays that ended, and those of them that ended within half a step. */
  long stays;

  long hurriedStays;

  void addSteps(boolean fault, boolean helped, long count) {
    steps[(fault ? 2 : 0) + (helped ? 1 : 0)] += count;
  }

  void addEvent(Field field) {
    events.merge(field, 1L, Long::sum);
  }

  void add(Counts other) {
    Arrays.setAll(steps, i -> steps[i] + other.steps[i]);
    other.events.forEach((field, count) -> events.merge(field, count, Long::sum));
  }

  long events(Field chance) {
    return events.getOrDefault(chance, 0L);
  }

  /** The steps in which a chance had its turn. */
  long steps(Field chance) {
    return switch (chance) {
      case AUTO_ADVANCE, AUTO_FAULT -> steps[0];
      case ASSIST_ADVANCE, ASSIST_FAULT -> steps[1];
      case AUTO_RESET -> steps[2];
      default -> steps[3];
    };
  }
}
