package dev.beckon.cli;

import dev.beckon.admin.ClusterAdmin;
import dev.beckon.admin.TopicPlan;
import dev.beckon.model.UnavailableException;
import dev.beckon.wire.Cluster;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** For the commands that may create the service's topics. */
final class TopicOptions extends DeploymentOptions {
  @Option(
      names = "--replication-factor",
      paramLabel = "N",
      description =
          "Copies of each new topic. Without it 3, or one for each broker if there are fewer.")
  @Nullable Integer replicationFactor;

  /** Checks the topics, and returns the names of those that it had to create. */
  List<String> prepare(Cluster cluster, boolean create) {
    try (var admin = new ClusterAdmin(cluster)) {
      String staging = deployment(cluster.prefix()).staging();
      admin.brokers();
      if (admin.hasTopic(staging)) {
        throw new UnavailableException(
            "a change of shards is unfinished, as "
                + staging
                + " shows; run `beckon reshard` again",
            null);
      }
      return admin.prepare(
          TopicPlan.all(cluster, deployment(cluster.prefix())), create, replicationFactor);
    }
  }
}
