package dev.beckon.cli;

import dev.beckon.client.BeckonClient;
import dev.beckon.model.Ids;
import dev.beckon.wire.Cluster;
import java.time.Duration;
import java.util.Map;
import picocli.CommandLine.Option;

/** How to take part in one fleet. */
final class FleetOptions {
  @Option(
      names = "--fleet",
      paramLabel = "ID",
      defaultValue = Ids.DEFAULT,
      description = "The fleet.")
  String fleet;

  @Option(
      names = "--heartbeat",
      paramLabel = "TIME",
      defaultValue = "2s",
      description = "How often a state is repeated.")
  Duration heartbeat;

  BeckonClient connect(Cluster cluster) {
    return BeckonClient.builder(cluster.address())
        .kafkaProperties(cluster.config(Map.of(), Map.of()))
        .topicPrefix(cluster.prefix())
        .fleet(fleet)
        .heartbeat(heartbeat)
        .build();
  }
}
