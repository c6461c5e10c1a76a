package dev.beckon.cli;

import static java.util.Objects.requireNonNullElse;

import dev.beckon.bridge.Bridge;
import dev.beckon.bridge.MqttSource;
import dev.beckon.bridge.Translator;
import dev.beckon.model.Ids;
import dev.beckon.wire.Topic;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(
    name = "bridge",
    description = "Turns VDA 5050 messages on MQTT into telemetry and missions. It only listens.")
final class BridgeCommand extends Subcommand {
  @Option(
      names = "--mqtt",
      paramLabel = "URL",
      required = true,
      description = "mqtt://HOST:PORT, or mqtts:// for TLS.")
  String url;

  @Option(
      names = "--mqtt-prefix",
      paramLabel = "P",
      defaultValue = "+",
      description = "What the topics start with, such as uagv or uagv/v2; + for anything.")
  String prefix;

  @Option(names = "--mqtt-username", paramLabel = "NAME", description = "The login.")
  @Nullable String username;

  @Option(
      names = "--mqtt-password",
      paramLabel = "SECRET",
      showDefaultValue = CommandLine.Help.Visibility.NEVER,
      description = "Best given as BECKON_MQTT_PASSWORD.")
  @Nullable String password;

  @Option(
      names = "--mqtt-ca",
      paramLabel = "FILE",
      description = "PEM certificates to trust, in place of the JVM's.")
  @Nullable Path caFile;

  @Option(
      names = "--fault-types",
      paramLabel = "TYPE",
      split = ",",
      description = "Error types that count as faults, whatever their level.")
  @Nullable List<String> faultTypes;

  @Option(
      names = "--fleet",
      paramLabel = "ID",
      defaultValue = Ids.DEFAULT,
      description = "The fleet that the vehicles join.")
  String fleet;

  @Mixin KafkaOptions kafka;

  @Override
  public void run() {
    var source = new MqttSource(url, prefix, username, password, caFile);
    var translator = new Translator(fleet, requireNonNullElse(faultTypes, List.of()));
    try (var unused =
        new Bridge(
            source,
            translator,
            kafka.reach(Topic.TELEMETRY, Topic.MISSIONS, Topic.ASSIGNMENTS, Topic.REJECTED))) {
      Shutdown.await(null);
    }
  }
}
