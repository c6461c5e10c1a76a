package dev.beckon.streams;

import static java.util.Objects.requireNonNullElse;

import dev.beckon.model.Task;
import dev.beckon.model.Zones;
import dev.beckon.records.Zone;
import dev.beckon.stored.Input;
import dev.beckon.wire.Models;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.streams.state.KeyValueStore;

/** One track shard's copy of every fleet's zones. */
final class ZoneCopy {
  /** The latest input for each zone. A removal stays, so that an older zone cannot come back. */
  private final Shelf<Input> inputs;

  private final Map<String, Zones> byFleet = new HashMap<>();
  private final Map<String, Long> editions = new HashMap<>();

  ZoneCopy(KeyValueStore<String, byte[]> store) {
    inputs = new Shelf<>(store, Input.class);
    inputs.forEach((ids, input) -> apply(ids.get(0), ids.get(1), input));
  }

  /** A count that rises whenever one of the fleet's zones changes. */
  long edition(String fleet) {
    return editions.getOrDefault(fleet, 0L);
  }

  Zones of(String fleet) {
    return byFleet.getOrDefault(fleet, Zones.NONE);
  }

  /** Returns false if a later word on the zone is already known. */
  boolean accept(String fleet, String zone, Input input, Runnable onChange) {
    Input known = inputs.get(fleet, zone);
    if (known != null && !Stamps.supersedes(input.getStamp(), known.getStamp())) {
      return false;
    }
    inputs.put(input, fleet, zone);
    if (apply(fleet, zone, input)) {
      editions.merge(fleet, 1L, Long::sum);
      onChange.run();
    }
    return true;
  }

  private boolean apply(String fleet, String name, Input input) {
    Zones zones =
        byFleet.computeIfAbsent(fleet, key -> new Zones(new HashMap<>(), new HashMap<>()));
    if (!(input.getBody() instanceof Zone zone)) {
      zones.assistSteps().remove(name);
      return zones.byName().remove(name) != null;
    }
    Task model = Models.task(zone);
    Long evidence = requireNonNullElse(zone.getAssistSteps(), 0L);
    boolean sameModel = Objects.equals(model, zones.byName().put(name, model));
    return !Objects.equals(evidence, zones.assistSteps().put(name, evidence)) || !sameModel;
  }
}
