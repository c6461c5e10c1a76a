package dev.beckon.streams;

import static java.util.Objects.requireNonNull;

import dev.beckon.wire.Topic;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;

/** The service's counters. None has a label for each robot. */
final class Meters {
  /** What became of an input. Each has exactly one outcome. */
  enum Outcome {
    USED,
    SUPERSEDED,
    REJECTED
  }

  private final Map<Topic, Map<Outcome, Counter>> inputs = new EnumMap<>(Topic.class);
  private final Counter badClocks;

  Meters(MeterRegistry registry) {
    for (Topic topic : Topic.INPUTS) {
      var counters = new EnumMap<Outcome, Counter>(Outcome.class);
      for (Outcome outcome : Outcome.values()) {
        String label = outcome.name().toLowerCase(Locale.ROOT);
        counters.put(
            outcome, registry.counter("beckon.inputs", "topic", topic.label(), "outcome", label));
      }
      inputs.put(topic, counters);
    }
    badClocks = registry.counter("beckon.bad.clocks");
  }

  void input(Topic topic, Outcome outcome) {
    requireNonNull(requireNonNull(inputs.get(topic)).get(outcome)).increment();
  }

  void input(Topic topic, boolean used) {
    input(topic, used ? Outcome.USED : Outcome.SUPERSEDED);
  }

  void badClock() {
    badClocks.increment();
  }
}
