package dev.beckon.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.beckon.client.BeckonClient;
import dev.beckon.client.Station;
import dev.beckon.records.Reply;
import dev.beckon.wire.Threads;
import dev.beckon.wire.Topic;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@CommandLine.Command(
    name = "station",
    description = {
      "Is a station: stays ready, and prints its assignments, as JSON lines.",
      "With --confirms it reads lines: accept, decline, done, escalate, away or ready."
    })
final class StationCommand extends Subcommand {
  @Parameters(paramLabel = "ID", description = "The station's id.")
  String id;

  @Option(
      names = "--skills",
      paramLabel = "SKILL",
      split = ",",
      description = "What its operator can do.")
  @Nullable List<String> skills;

  @Option(names = "--confirms", description = "Accept each assignment by hand.")
  boolean confirms;

  @Mixin StayOptions stay;
  @Mixin MemberOptions fleet;
  @Mixin KafkaOptions kafka;

  @Override
  public void run() {
    try (BeckonClient client = fleet.connect(kafka.reach(Topic.STATIONS, Topic.ASSIGNMENTS))) {
      Station station = client.station(id, open -> tell(open, id + " has no robot."));
      station.skills(requireNonNullElse(skills, List.of())).confirms(confirms);
      if (confirms) {
        var keyboard = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        Threads.daemon(
                "beckon-keyboard", () -> keyboard.lines().forEach(line -> obey(station, line)))
            .start();
      }
      stay.stay(station.ready());
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Heartbeats repeat what is lost.
  private void obey(Station station, String line) {
    String word = line.strip().toUpperCase(Locale.ROOT);
    switch (word) {
      case "READY" -> station.ready();
      case "AWAY" -> station.away();
      case "ACCEPT", "DECLINE", "DONE", "ESCALATE" ->
          station.assignment().ifPresent(open -> station.reply(open, Reply.valueOf(word)));
      default -> err().println("Type accept, decline, done, escalate, away or ready.");
    }
  }
}
