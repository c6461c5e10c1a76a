package dev.beckon.cli;

import dev.beckon.admin.History;
import dev.beckon.estimation.Fit;
import dev.beckon.estimation.Joiner;
import dev.beckon.files.LogFile;
import dev.beckon.files.Table;
import dev.beckon.files.ZoneFile;
import dev.beckon.model.BadInputException;
import dev.beckon.model.Durations;
import dev.beckon.model.Ids;
import dev.beckon.model.Times;
import dev.beckon.model.Zones;
import dev.beckon.wire.Cluster;
import dev.beckon.wire.Codec;
import dev.beckon.wire.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@CommandLine.Command(
    name = "fit",
    description =
        "Learns each zone's chances from logs, or from the topics, and prints a zones file.")
final class FitCommand extends Subcommand {
  @Parameters(
      paramLabel = "LOG",
      arity = "0..*",
      description =
          "CSV files of time, robot, mission, task, zone, state and helped. Without any, the topics.")
  @Nullable List<Path> logs;

  @Option(
      names = "--from",
      paramLabel = "WHEN",
      description =
          "The start of the span in the topics: an ISO 8601 time, or how long ago, such as 24h.")
  @Nullable String from;

  @Option(names = "--to", paramLabel = "WHEN", description = "Its end.")
  @Nullable String to;

  @Option(
      names = "--handover",
      paramLabel = "TIME",
      defaultValue = "20s",
      description = "How long a takeover lasts. Its steps count as alone.")
  Duration handover;

  @Option(
      names = "--robot-timeout",
      paramLabel = "TIME",
      defaultValue = "60s",
      description = "In the topics, a longer pause is a gap.")
  Duration robotTimeout;

  @Option(
      names = "--fleet",
      paramLabel = "ID",
      defaultValue = Ids.DEFAULT,
      description = "The fleet, in the topics.")
  String fleet;

  @Option(
      names = "--format",
      paramLabel = "FORM",
      defaultValue = "csv",
      description = "csv, which publish takes; table or json.")
  Table.Format format;

  @Option(
      names = "--zones",
      paramLabel = "FILE",
      description = "Earlier zones, whose costs the fitted ones keep.")
  @Nullable Path earlier;

  @Mixin ModelOptions model;
  @Mixin KafkaOptions kafka;

  @Override
  public void run() {
    Zones costs = earlier == null ? Zones.NONE : ZoneFile.read(earlier).zones();
    var fit = new Fit(model.step(), model.horizon(handover).handoverSteps());
    if (logs == null) {
      Instant start = from == null ? Instant.EPOCH : time("from", from);
      Instant end = to == null ? Instant.now() : time("to", to);
      Cluster cluster =
          kafka.reach(Topic.TELEMETRY, Topic.MISSIONS, Topic.STATIONS, Topic.COMMANDS);
      new History(cluster, kafka.codec(Codec.Encoding.JSON), fleet, new Joiner(robotTimeout, fit))
          .read(start, end);
    } else if (from != null || to != null) {
      throw new BadInputException("--from and --to are for the topics; a log is read whole");
    } else {
      for (Path log : logs) {
        LogFile.read(log, fit);
        fit.endLog();
      }
    }
    List<Fit.Fitted> zones = fit.zones();
    ZoneFile.table(zones, model.step(), costs).print(format, out());
    fit.warnings(zones).forEach(warning -> err().println("Warning: " + warning));
  }

  private static Instant time(String option, String text) {
    Instant time = Times.parseIso(text.length() == "2026-05-01".length() ? text + "T00:00" : text);
    return time != null
        ? time
        : Instant.now().minus(BadInputException.at("--" + option, () -> Durations.parse(text)));
  }
}
