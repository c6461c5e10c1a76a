package dev.beckon.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.beckon.model.BadInputException;
import dev.beckon.model.UnavailableException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** One Kafka node in KRaft mode, broker and controller both, that listens on loopback only. */
public final class EmbeddedBroker implements AutoCloseable {
  public static final int DEFAULT_PORT = 9092;
  private static final String CONTROLLER = "CONTROLLER";

  private final KafkaRaftServer server;
  private final int port;

  private EmbeddedBroker(KafkaRaftServer server, int port) {
    this.server = server;
    this.port = port;
  }

  /** Starts on what the folder holds from before, if anything. Port 0 stands for any free one. */
  public static EmbeddedBroker start(Path folder, int port) {
    if (folder.toString().contains(",")) {
      throw new BadInputException("data-dir: Kafka cannot use " + folder + ", which has a comma");
    }
    return start(folder, Ports.claim("broker-port", port), Uuid.randomUuid().toString(), Map.of());
  }

  /** Starts one node of a cluster, with any settings changed. */
  static EmbeddedBroker start(
      Path folder, int bound, String clusterId, Map<String, String> changes) {
    Map<String, String> settings = settings(folder, bound);
    settings.putAll(changes);
    var config = new KafkaConfig(settings, false);
    format(folder, clusterId, config.nodeId());
    var server = new KafkaRaftServer(config, Time.SYSTEM);
    server.startup();
    return new EmbeddedBroker(server, bound);
  }

  public String address() {
    return Ports.LOOPBACK + ":" + port;
  }

  private static Map<String, String> settings(Path folder, int port) {
    String clients = "PLAINTEXT://" + Ports.LOOPBACK + ":" + port;
    String controller = Ports.LOOPBACK + ":" + Ports.free();
    var settings = new HashMap<String, String>();
    settings.put("process.roles", "broker,controller");
    settings.put("node.id", "1");
    settings.put("log.dirs", folder.toString());
    settings.put("listeners", clients + "," + CONTROLLER + "://" + controller);
    settings.put("advertised.listeners", clients);
    settings.put("controller.listener.names", CONTROLLER);
    settings.put("controller.quorum.voters", "1@" + controller);
    settings.put("auto.create.topics.enable", "false");
    for (String log : List.of("offsets.topic", "transaction.state.log")) {
      settings.put(log + ".replication.factor", "1");
      settings.put(log + ".num.partitions", "1");
      settings.put(log + ".segment.bytes", "8388608");
    }
    settings.put("transaction.state.log.min.isr", "1");
    settings.put("log.cleaner.dedupe.buffer.size", "16777216");
    // What follows shortens a start, and the wait for a dead instance's open transaction.
    settings.put("group.initial.rebalance.delay.ms", "0");
    settings.put("transaction.abort.timed.out.transaction.cleanup.interval.ms", "1000");
    settings.put("broker.heartbeat.interval.ms", "500");
    return settings;
  }

  private static void format(Path folder, String clusterId, int node) {
    if (!Files.exists(folder.resolve("meta.properties"))) {
      try {
        new Formatter()
            .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
            .setNodeId(node)
            .setClusterId(clusterId)
            .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
            .setControllerListenerName(CONTROLLER)
            .setMetadataLogDirectory(folder.toString())
            .addDirectory(folder.toString())
            .run();
      } catch (Exception e) {
        throw new UnavailableException("cannot prepare " + folder + ": " + e.getMessage(), e);
      }
    }
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }
}
