package dev.beckon.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.specific.SpecificRecordBase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * What each release wrote must stay readable. A release's folder holds its schemas, and a sample of
 * every record as hex and as JSON. Those files never change.
 */
class CompatibilityTest {
  private static final Path RELEASES = Path.of("src/test/resources/released");

  static Stream<Path> samples() throws IOException {
    return Files.walk(RELEASES).filter(file -> file.toString().endsWith(".sample"));
  }

  @ParameterizedTest
  @MethodSource("samples")
  void aReleasedRecordIsReadWhole(Path sample) throws IOException {
    List<String> lines = Files.readAllLines(sample);
    Schema released =
        new Schema.Parser().parse(new File(sample.toString().replace(".sample", ".avsc")));

    SpecificRecordBase record = Avro.decode(HexFormat.of().parseHex(lines.get(0)));

    JsonNode now = Json.parse(Json.tree(record).toString().getBytes(UTF_8));
    Json.parse(lines.get(1).getBytes(UTF_8))
        .properties()
        .forEach(field -> assertThat(now.get(field.getKey())).isEqualTo(field.getValue()));
    assertThat(
            SchemaCompatibility.checkReaderWriterCompatibility(record.getSchema(), released)
                .getResult()
                .getIncompatibilities())
        .isEmpty();
  }

  @Test
  void everyRecordThatIsWrittenHasASample() throws IOException {
    try (Stream<Path> samples = samples()) {
      assertThat(samples.map(file -> file.getFileName().toString().replace(".sample", "")).toList())
          .containsAll(Avro.schemas().stream().map(Schema::getName).toList());
    }
  }
}
