package dev.beckon.streams;

import dev.beckon.allocation.Timers;
import dev.beckon.model.Limits;
import dev.beckon.records.Mission;
import dev.beckon.records.RobotState;
import dev.beckon.records.State;
import dev.beckon.records.Zone;
import dev.beckon.stored.Input;
import dev.beckon.stored.Mark;
import dev.beckon.stored.MissionEntry;
import dev.beckon.stored.Rating;
import dev.beckon.stored.Recall;
import dev.beckon.stored.RobotRemoval;
import dev.beckon.stored.StoredCandidate;
import dev.beckon.stored.StoredRobot;
import dev.beckon.stored.StoredStamp;
import dev.beckon.stored.ZoneRemoval;
import dev.beckon.wire.Checks;
import dev.beckon.wire.Deployment;
import dev.beckon.wire.Deployment.Hop;
import dev.beckon.wire.Topic;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Keeps each robot's latest state and missions, and rates it. Heartbeats end here: dispatch is sent
 * a candidate only when something about it has changed.
 */
final class Track implements Processor<byte[], SpecificRecord, byte[], Parcel> {
  private static final Duration SOLVE_INTERVAL = Duration.ofMillis(20);

  /** How often a robot's position, or the fact that it is still stuck, is passed on at most. */
  private static final long REFRESH_MS = 5_000;

  /** Bounds the work of one mark, so that a fleet that goes dark fits in a transaction. */
  private static final int TIMERS_PER_MARK = 20_000;

  private final Instance instance;
  private final long timeoutMs;
  private final long forgetMs;
  private final Timers<RobotId> timers = new Timers<>();
  private final Map<String, Integer> fleetSizes = new HashMap<>();
  private ProcessorContext<byte[], Parcel> context;
  private Outbox outbox;
  private Shelf<StoredRobot> robots;
  private ZoneCopy zones;
  private Backlog backlog;
  private Missions missions;
  private Rater rater;
  private long markMs;
  private long graceUntilMs;

  Track(Instance instance) {
    this.instance = instance;
    timeoutMs = instance.settings().rules().presence().robotTimeout().toMillis();
    forgetMs = instance.settings().rules().presence().forget().toMillis();
  }

  @Initializer
  @Override
  public void init(ProcessorContext<byte[], Parcel> taskContext) {
    context = taskContext;
    outbox = new Outbox(context, instance);
    KeyValueStore<String, byte[]> store = context.getStateStore(Deployment.Store.TRACK.label());
    robots = new Shelf<>(store, StoredRobot.class);
    zones = new ZoneCopy(store);
    backlog = new Backlog(context::currentSystemTimeMs);
    missions = new Missions(store, zones, backlog, instance.settings().horizon());
    rater = new Rater(missions, zones, instance.settings().horizon());
    robots.forEach(
        (ids, robot) -> {
          fleetSizes.merge(robot.getFleet(), 1, Integer::sum);
          timers.atLatest(RobotId.of(robot), dueMs(robot));
        });
    fleetSizes.keySet().forEach(backlog::sweep);
    context.schedule(
        SOLVE_INTERVAL,
        PunctuationType.WALL_CLOCK_TIME,
        nowMs -> backlog.work(robots::idsIn, id -> withStored(id, this::rateAgain)));
  }

  @Override
  public void process(Record<byte[], SpecificRecord> record) {
    if (record.value() instanceof Mark mark) {
      onMark(mark.getTimeMs());
      return;
    }
    if (record.value() instanceof Recall recall) {
      withStored(new RobotId(recall.getFleet(), recall.getRobot()), this::onRecall);
      return;
    }
    var input = (Input) record.value();
    Object body = input.getBody();
    if (body instanceof RobotState report) {
      apply(Topic.TELEMETRY, input, report.getRobot(), r -> onReport(r, input.getStamp(), report));
    } else if (body instanceof Mission mission) {
      apply(
          Topic.MISSIONS, input, mission.getRobot(), r -> onMission(r, input.getStamp(), mission));
    } else if (body instanceof RobotRemoval removal) {
      apply(Topic.TELEMETRY, input, removal.getRobot(), r -> onRemoval(r, input.getStamp()));
    } else if (body instanceof Zone zone) {
      onZone(zone.getFleet(), zone.getZone(), input);
    } else if (body instanceof ZoneRemoval removal) {
      onZone(removal.getFleet(), removal.getZone(), input);
    }
  }

  /** Runs a change on a robot, new or known. The change says whether it used the input. */
  private void apply(Topic topic, Input input, String name, Predicate<StoredRobot> change) {
    var body = (SpecificRecord) input.getBody();
    String fleet = Checks.fleet(body);
    StoredRobot robot = robots.get(fleet, name);
    if (robot == null) {
      // Dispatch, which sees the whole fleet, holds it to the limit. This bounds a shard's memory.
      if (fleetSizes.getOrDefault(fleet, 0) >= Limits.FLEET_ROBOTS) {
        outbox.rejectAsFull(topic, input.getStamp(), body, name);
        return;
      }
      fleetSizes.merge(fleet, 1, Integer::sum);
      robot = new StoredRobot(fleet, name, null, null, List.of(), 0L, false);
    }
    instance.meters().input(topic, change.test(robot));
    save(robot);
  }

  private boolean onReport(StoredRobot robot, StoredStamp stamp, RobotState report) {
    if (!Stamps.supersedes(stamp, robot.getRemoval())) {
      return false;
    }
    long heardMs = Stamps.heardMs(stamp, markMs, context.currentSystemTimeMs());
    StoredCandidate known = robot.getCandidate();
    if (known == null) {
      sendReport(robot, candidate(robot, stamp, report, heardMs));
      return true;
    }
    boolean latest = Stamps.supersedes(stamp, known.getStamp());
    RobotState before = known.getReport();
    known.setHeardMs(Math.max(heardMs, known.getHeardMs()));
    if (latest && !saysTheSame(report, before)) {
      StoredCandidate changed = candidate(robot, stamp, report, known.getHeardMs());
      if (report.getState() == before.getState()) {
        changed.setSinceMs(known.getSinceMs());
      }
      sendReport(robot, changed);
      return true;
    }
    if (latest) {
      known.setStamp(stamp);
      known.setReport(report);
      robot.setMoved(robot.getMoved() || !samePlace(report, before));
    }
    boolean worthRepeating =
        robot.getMoved() || robot.getSentMs() == 0 || before.getState() == State.FAULT;
    if (known.getOverdue() || (worthRepeating && heardMs - robot.getSentMs() >= REFRESH_MS)) {
      known.setOverdue(false);
      sendReport(robot, known);
    }
    return latest;
  }

  private boolean onMission(StoredRobot robot, StoredStamp stamp, Mission mission) {
    boolean used =
        Stamps.supersedes(stamp, robot.getRemoval()) && missions.add(robot, stamp, mission);
    if (used) {
      rate(robot);
    }
    return used;
  }

  /** A removal is kept for a while, so that older records on other partitions cannot undo it. */
  private boolean onRemoval(StoredRobot robot, StoredStamp stamp) {
    if (!Stamps.supersedes(stamp, robot.getRemoval())) {
      return false;
    }
    robot.setRemoval(stamp);
    missions.drop(robot, entry -> Stamps.supersedes(stamp, entry.getStamp()));
    StoredCandidate known = robot.getCandidate();
    if (known != null && Stamps.supersedes(stamp, known.getStamp())) {
      // Offline, and last heard longer ago than anyone is remembered.
      RobotState gone = RobotState.newBuilder(known.getReport()).setState(State.OFFLINE).build();
      send(
          robot,
          new StoredCandidate(stamp, gone, stamp.getAppendMs(), 0L, true, rater.rate(robot, gone)));
      robot.setCandidate(null);
    }
    rate(robot);
    return true;
  }

  /** The report that dispatch waits for may have come already, or be the next. It gets both. */
  private void onRecall(StoredRobot robot) {
    if (robot.getCandidate() != null) {
      send(robot, robot.getCandidate());
      robot.setSentMs(0);
      save(robot);
    }
  }

  private void onZone(String fleet, String zone, Input input) {
    boolean used = zones.accept(fleet, zone, input, () -> backlog.sweep(fleet));
    if (context.taskId().partition() == 0) {
      instance.meters().input(Topic.ZONES, used);
    }
  }

  /** Finds who is overdue by the mark's time, and only then passes the mark on. */
  private void onMark(long timeMs) {
    if (timeMs - markMs > instance.settings().outageMs()) {
      graceUntilMs = timeMs + timeoutMs;
    }
    markMs = Math.max(markMs, timeMs);
    for (int i = 0; i < TIMERS_PER_MARK && timers.anyDue(markMs); i++) {
      withStored(timers.take(), this::onTimer);
    }
    if (!timers.anyDue(markMs)) {
      outbox.send(Hop.CANDIDATES, "", new Mark(context.taskId().partition(), markMs));
    }
  }

  private void onTimer(StoredRobot robot) {
    StoredCandidate known = robot.getCandidate();
    if (dueMs(robot) > markMs) {
      timers.atLatest(RobotId.of(robot), dueMs(robot));
    } else if (known != null && !known.getOverdue()) {
      known.setOverdue(true);
      send(robot, known);
      save(robot);
    } else {
      missions.drop(robot, entry -> true);
      robots.put(null, robot.getFleet(), robot.getRobot());
      fleetSizes.computeIfPresent(robot.getFleet(), (fleet, size) -> size > 1 ? size - 1 : null);
    }
  }

  /** When the robot will be overdue; or, if it is already, when it will be forgotten. */
  private long dueMs(StoredRobot robot) {
    StoredCandidate known = robot.getCandidate();
    if (known != null && !known.getOverdue()) {
      return known.getHeardMs() + timeoutMs;
    }
    long lastMs = known == null ? 0 : known.getHeardMs();
    for (MissionEntry entry : robot.getMissions()) {
      lastMs = Math.max(lastMs, entry.getStamp().getAppendMs());
    }
    StoredStamp removal = robot.getRemoval();
    lastMs = Math.max(lastMs, removal == null ? 0 : removal.getAppendMs());
    return Math.max(lastMs + forgetMs, graceUntilMs);
  }

  private void rateAgain(StoredRobot robot) {
    if (rate(robot)) {
      save(robot);
    }
  }

  /** Brings the robot's rating, and its latest mission's table, up to date. Says if it changed. */
  private boolean rate(StoredRobot robot) {
    StoredCandidate known = robot.getCandidate();
    Rating rating = known == null ? null : rater.rate(robot, known.getReport());
    missions.plan(RobotId.of(robot), Missions.latest(robot));
    if (known == null || rating == null || rating.equals(known.getRating())) {
      return false;
    }
    known.setRating(rating);
    send(robot, known);
    return true;
  }

  private StoredCandidate candidate(
      StoredRobot robot, StoredStamp stamp, RobotState report, long heardMs) {
    return new StoredCandidate(
        stamp, report, stamp.getAppendMs(), heardMs, false, rater.rate(robot, report));
  }

  private void sendReport(StoredRobot robot, StoredCandidate candidate) {
    robot.setSentMs(candidate.getHeardMs());
    send(robot, candidate);
  }

  private void send(StoredRobot robot, StoredCandidate candidate) {
    robot.setCandidate(candidate);
    robot.setMoved(false);
    outbox.send(Hop.CANDIDATES, robot.getFleet(), candidate);
  }

  private void save(StoredRobot robot) {
    robots.put(robot, robot.getFleet(), robot.getRobot());
    timers.atLatest(RobotId.of(robot), dueMs(robot));
  }

  private void withStored(RobotId id, Consumer<StoredRobot> action) {
    StoredRobot robot = robots.get(id.fleet(), id.robot());
    if (robot != null) {
      action.accept(robot);
    }
  }

  private static boolean saysTheSame(RobotState a, RobotState b) {
    return a.getState() == b.getState()
        && Objects.equals(a.getMission(), b.getMission())
        && Objects.equals(a.getTask(), b.getTask())
        && Objects.equals(a.getZone(), b.getZone())
        && Objects.equals(a.getDetail(), b.getDetail())
        && Objects.equals(a.getNeeds(), b.getNeeds());
  }

  private static boolean samePlace(RobotState a, RobotState b) {
    return Objects.equals(a.getX(), b.getX()) && Objects.equals(a.getY(), b.getY());
  }
}
