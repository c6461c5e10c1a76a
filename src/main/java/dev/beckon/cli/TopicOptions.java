package dev.beckon.cli;

import static java.util.Objects.requireNonNullElse;

import dev.beckon.admin.ClusterAdmin;
import dev.beckon.admin.TopicPlan;
import dev.beckon.model.UnavailableException;
import dev.beckon.wire.Cluster;
import dev.beckon.wire.Deployment;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the service's topics are named and sized. */
final class TopicOptions {
  @Option(
      names = "--application-id",
      paramLabel = "ID",
      description =
          "The consumer group, and the start of internal topics' names. Without it, the topic prefix and \"dispatcher\".")
  @Nullable String applicationId;

  @Option(
      names = "--shards",
      paramLabel = "N",
      defaultValue = "6",
      description =
          "The fixed partition count of internal and output topics, and the inputs' first.")
  int shards;

  @Option(
      names = "--replication-factor",
      paramLabel = "N",
      description =
          "Copies of each new topic. Without it 3, or one for each broker if there are fewer.")
  @Nullable Integer replicationFactor;

  Deployment deployment(String topicPrefix) {
    return new Deployment(requireNonNullElse(applicationId, topicPrefix + "dispatcher"), shards);
  }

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
