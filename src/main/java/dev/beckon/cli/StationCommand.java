package dev.beckon.cli;

import dev.beckon.client.BeckonClient;
import dev.beckon.wire.Topic;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@CommandLine.Command(
    name = "station",
    description = "Is a station: stays ready, and prints its assignments, as JSON lines.")
final class StationCommand extends Subcommand {
  @Parameters(paramLabel = "ID", description = "The station's id.")
  String id;

  @Mixin StayOptions stay;
  @Mixin FleetOptions fleet;
  @Mixin KafkaOptions kafka;

  @Override
  public void run() {
    try (BeckonClient client = fleet.connect(kafka.reach(Topic.STATIONS, Topic.ASSIGNMENTS))) {
      stay.stay(client.station(id, open -> tell(open, id + " has no robot.")).ready());
    }
  }
}
