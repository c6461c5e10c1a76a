package dev.beckon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.beckon.records.Command;
import dev.beckon.records.Ranking;
import dev.beckon.wire.Cluster;
import dev.beckon.wire.Codec;
import dev.beckon.wire.Topic;
import dev.beckon.wire.TopicReader;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Reads and writes Beckon's topics, as any other program could. */
public final class Topics {
  private static final Codec CODEC = new Codec(Codec.Encoding.JSON);

  private Topics() {}

  public static <T> List<T> read(Cluster cluster, Topic topic, Class<T> type) {
    var records = new ArrayList<T>();
    try (var reader = TopicReader.whole(cluster, cluster.name(topic))) {
      reader.readToEnd(
          record ->
              records.add(
                  record.value() == null ? null : type.cast(CODEC.decode(topic, record.value()))));
    }
    return records;
  }

  /** One fleet's commands so far, as action, station, robot and reason. */
  public static List<String> commands(Cluster cluster, String fleet) {
    return read(cluster, Topic.COMMANDS, Command.class).stream()
        .filter(command -> command.getFleet().equals(fleet))
        .map(c -> c.getAction() + " " + c.getStation() + " " + c.getRobot() + " " + c.getReason())
        .toList();
  }

  public static void awaitCommands(Cluster cluster, String fleet, String... expected) {
    eventually(() -> assertThat(commands(cluster, fleet)).containsExactly(expected));
  }

  /** Waits for a ranking made after this call, which shows that decisions have had their turn. */
  public static void awaitRanking(Cluster cluster, String fleet) {
    Instant after = Instant.now().plusSeconds(1);
    eventually(
        () ->
            assertThat(read(cluster, Topic.RANKINGS, Ranking.class))
                .anyMatch(
                    ranking ->
                        ranking.getFleet().equals(fleet) && ranking.getWindowEnd().isAfter(after)));
  }

  public static Ranking lastRanking(Cluster cluster) {
    List<Ranking> all = read(cluster, Topic.RANKINGS, Ranking.class);
    assertThat(all).isNotEmpty();
    return all.get(all.size() - 1);
  }

  public static void send(Cluster cluster, Topic topic, byte[]... values) {
    try (var producer = cluster.producer()) {
      for (byte[] value : values) {
        producer.send(new ProducerRecord<>(cluster.name(topic), value));
      }
    }
  }

  /** JSON, written with single quotes. */
  public static byte[] json(String text) {
    return text.replace('\'', '"').getBytes(UTF_8);
  }

  public static void eventually(org.awaitility.core.ThrowingRunnable assertion) {
    await().atMost(Program.PATIENCE).pollInSameThread().untilAsserted(assertion);
  }

  public static HttpResponse<String> get(String url) throws IOException, InterruptedException {
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(URI.create(url)).build(), HttpResponse.BodyHandlers.ofString());
  }
}
