package dev.beckon.admin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.beckon.estimation.Joiner;
import dev.beckon.model.BadInputException;
import dev.beckon.model.Condition;
import dev.beckon.model.Limits;
import dev.beckon.model.Observation;
import dev.beckon.records.Action;
import dev.beckon.records.Command;
import dev.beckon.records.Mission;
import dev.beckon.records.RobotState;
import dev.beckon.wire.Checks;
import dev.beckon.wire.Cluster;
import dev.beckon.wire.Codec;
import dev.beckon.wire.Frame;
import dev.beckon.wire.Topic;
import dev.beckon.wire.TopicMerge;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** A fleet's log, read from Beckon's own topics. */
public final class History {
  /** A sender's time is better than the broker's only while the two roughly agree. */
  private static final long TRUSTED_SKEW_MS = 5_000;

  private final Cluster cluster;
  private final Codec codec;
  private final String fleet;
  private final Joiner joiner;

  /** Each robot's latest missions, newest first, for reports that give no zone. */
  private final Map<String, Deque<Mission>> missions = new HashMap<>();

  public History(Cluster cluster, Codec codec, String fleet, Joiner joiner) {
    this.cluster = cluster;
    this.codec = codec;
    this.fleet = fleet;
    this.joiner = joiner;
  }

  /**
   * Missions and assignments may have begun before the span, so those are read from a day earlier.
   */
  public void read(Instant from, Instant to) {
    Map<String, Topic> topics =
        Stream.of(Topic.TELEMETRY, Topic.MISSIONS, Topic.COMMANDS)
            .collect(Collectors.toMap(cluster::name, topic -> topic));
    TopicMerge.read(
        cluster,
        List.copyOf(topics.keySet()),
        from.minus(Duration.ofDays(1)),
        record -> {
          Topic topic = requireNonNull(topics.get(record.topic()));
          boolean early = topic == Topic.TELEMETRY && record.timestamp() < from.toEpochMilli();
          if (!early && record.timestamp() <= to.toEpochMilli()) {
            usable(topic, record).ifPresent(body -> accept(body, record.timestamp()));
          }
        });
    joiner.finish();
  }

  /** What the service rejected is left out here too. */
  private Optional<SpecificRecord> usable(Topic topic, ConsumerRecord<byte[], byte[]> record) {
    try {
      return Optional.ofNullable(record.value())
          .map(value -> Checks.apply(codec.decode(topic, Frame.joined(record.headers(), value))))
          .filter(body -> Checks.fleet(body).equals(fleet));
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }

  private void accept(SpecificRecord body, long appendMs) {
    if (body instanceof Command command) {
      joiner.command(
          command.getTime().toEpochMilli(),
          command.getRobot(),
          command.getAction() == Action.ASSIGN);
    } else if (body instanceof Mission mission) {
      Deque<Mission> kept =
          missions.computeIfAbsent(mission.getRobot(), robot -> new ArrayDeque<>());
      kept.addFirst(mission);
      if (kept.size() > Limits.KEPT_MISSIONS) {
        kept.removeLast();
      }
    } else if (body instanceof RobotState report) {
      joiner.report(observation(report, appendMs));
    }
  }

  private Observation observation(RobotState report, long appendMs) {
    long sentMs = report.getTime() == null ? appendMs : report.getTime().toEpochMilli();
    int task = requireNonNullElse(report.getTask(), 1);
    Optional<Mission> mission =
        missions.getOrDefault(report.getRobot(), new ArrayDeque<>()).stream()
            .filter(
                known ->
                    report.getMission() == null || known.getMission().equals(report.getMission()))
            .findFirst();
    Optional<String> planned =
        mission
            .filter(known -> task <= known.getTasks().size())
            .map(known -> known.getTasks().get(task - 1).getZone());
    return new Observation(
        sentMs > appendMs - TRUSTED_SKEW_MS && sentMs < appendMs + TRUSTED_SKEW_MS
            ? sentMs
            : appendMs,
        report.getRobot(),
        mission.map(Mission::getMission).orElse(report.getMission()),
        task,
        report.getZone() != null ? report.getZone() : planned.orElse(null),
        Condition.valueOf(report.getState().name()),
        false);
  }
}
