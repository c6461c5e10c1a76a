package dev.beckon.streams;

import dev.beckon.allocation.FleetState;
import dev.beckon.allocation.Moment;
import dev.beckon.records.Command;
import dev.beckon.records.Intervention;
import dev.beckon.records.RobotState;
import dev.beckon.records.StationState;
import dev.beckon.stored.Input;
import dev.beckon.stored.Mark;
import dev.beckon.stored.StoredCandidate;
import dev.beckon.stored.StoredStamp;
import dev.beckon.wire.Deployment;
import dev.beckon.wire.Topic;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Folds each fleet's changes into its allocator, and decides when the wall clock closes a window.
 * All of one fleet is in one shard, which is what keeps a robot from getting two operators.
 */
final class Dispatch implements Processor<byte[], SpecificRecord, byte[], Parcel> {
  private final Instance instance;
  private final Hearing hearing;
  private final Map<String, Fleet> fleets = new TreeMap<>();
  private ProcessorContext<byte[], Parcel> context;
  private Outbox outbox;
  private FleetStore store;
  private @Nullable CompletableFuture<List<Command>> recovery;
  private int shard = -1;

  Dispatch(Instance instance) {
    this.instance = instance;
    hearing = new Hearing(instance.settings());
  }

  @Initializer
  @Override
  public void init(ProcessorContext<byte[], Parcel> taskContext) {
    context = taskContext;
    shard = context.taskId().partition();
    instance.holding().add(shard);
    outbox = new Outbox(context, instance);
    store = new FleetStore(context.getStateStore(Deployment.Store.DISPATCH.label()));
    store.restore().forEach((name, state) -> fleets.put(name, open(name, state)));
    recovery = store.recovered() ? null : instance.lastCommands().get();
    context.schedule(
        instance.settings().window(), PunctuationType.WALL_CLOCK_TIME, this::closeWindow);
  }

  @Override
  public void process(Record<byte[], SpecificRecord> record) {
    if (record.value() instanceof Mark mark) {
      hearing.mark(mark);
    } else if (record.value() instanceof StoredCandidate candidate) {
      onCandidate(candidate);
    } else if (record.value() instanceof Input input) {
      if (input.getBody() instanceof StationState station) {
        onStation(input.getStamp(), station);
      } else if (input.getBody() instanceof Intervention intervention) {
        onIntervention(input.getStamp(), intervention);
      }
    }
  }

  private void onCandidate(StoredCandidate candidate) {
    RobotState report = candidate.getReport();
    Fleet fleet = fleet(report.getFleet());
    if (fleet.hasRoomForRobot(report.getRobot())) {
      fleet.accept(candidate);
    } else if (!candidate.getOverdue()) {
      outbox.rejectAsFull(Topic.TELEMETRY, candidate.getStamp(), report, report.getRobot());
    }
  }

  private void onStation(StoredStamp stamp, StationState station) {
    Fleet fleet = fleet(station.getFleet());
    if (fleet.hasRoomForStation(station.getStation())) {
      long heardMs = Stamps.heardMs(stamp, hearing.intakeMarkMs(), context.currentSystemTimeMs());
      instance.meters().input(Topic.STATIONS, fleet.accept(stamp, station, heardMs));
    } else {
      outbox.rejectAsFull(Topic.STATIONS, stamp, station, station.getStation());
    }
  }

  private void onIntervention(StoredStamp stamp, Intervention intervention) {
    Fleet fleet = fleet(intervention.getFleet());
    if (fleet.hasRoomForDirective(intervention.getRobot())) {
      instance.meters().input(Topic.OVERRIDES, fleet.accept(stamp, intervention));
    } else {
      outbox.rejectAsFull(Topic.OVERRIDES, stamp, intervention, intervention.getRobot());
    }
  }

  private void closeWindow(long nowMs) {
    Moment moment = hearing.closeWindow(nowMs);
    instance.meters().heard(shard, hearing.progressMs());
    if (moment == null || !recover(nowMs)) {
      instance.holding().add(shard);
      return;
    }
    instance.holding().remove(shard);
    fleets.values().forEach(fleet -> fleet.closeWindow(moment, hearing.stale()));
    for (String name : fleets.keySet().stream().filter(key -> fleet(key).isOver()).toList()) {
      fleets.remove(name);
      instance.meters().drop(name);
    }
  }

  /** Takes up the assignments that an earlier life left open. Nothing is decided before that. */
  private boolean recover(long nowMs) {
    if (recovery != null && recovery.isCompletedExceptionally()) {
      recovery = instance.lastCommands().get();
    }
    if (recovery != null && recovery.isDone() && !recovery.isCompletedExceptionally()) {
      int shards = instance.settings().deployment().shards();
      recovery.join().stream()
          .filter(command -> Topic.partition(command.getFleet(), shards) == shard)
          .forEach(command -> fleet(command.getFleet()).adopt(command));
      store.markRecovered(nowMs);
      recovery = null;
    }
    return recovery == null;
  }

  private Fleet fleet(String name) {
    return fleets.computeIfAbsent(name, key -> open(name, store.empty(name)));
  }

  private Fleet open(String name, FleetState state) {
    return new Fleet(name, state, instance, store, outbox);
  }

  @Override
  public void close() {
    fleets.keySet().forEach(instance.meters()::drop);
    instance.meters().heard(shard, null);
    instance.holding().remove(shard);
  }
}
