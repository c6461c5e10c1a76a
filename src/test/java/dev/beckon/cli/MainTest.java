package dev.beckon.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.beckon.Reference;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MainTest {
  @ParameterizedTest
  @ValueSource(strings = {"--mqtt-pasword=hunter2", "--mqtt-pasword hunter2"})
  void aMistypedOptionKeepsItsValueToItself(String words) {
    Cli run = Cli.run((Object[]) ("bridge --mqtt mqtt://127.0.0.1:1 " + words).split(" "));

    run.failsWith(2, "'--mqtt-pasword'");
    assertThat(run.err()).doesNotContain("hunter2");
  }

  private static final Path ROUTES = Reference.file("routes.csv");

  @TempDir Path folder;

  @Test
  void indexPrintsTheReference() {
    assertSame(Cli.rows("index", ROUTES), Reference.rows("indices.csv"));
  }

  @Test
  void indexWithAHandoverPrintsTheReference() {
    List<Map<String, String>> expected = Reference.rows("handover-indices.csv");
    Set<String> robots = expected.stream().map(row -> row.get("robot")).collect(Collectors.toSet());

    List<Map<String, String>> printed = Cli.rows("index", ROUTES, "--handover", "20s");

    assertSame(
        printed.stream().filter(row -> robots.contains(row.get("robot"))).toList(), expected);
  }

  private static void assertSame(
      List<Map<String, String>> printed, List<Map<String, String>> expected) {
    assertThat(printed).hasSameSizeAs(expected);
    for (int i = 0; i < expected.size(); i++) {
      Map<String, String> row = printed.get(i);
      expected
          .get(i)
          .forEach(
              (column, value) -> {
                if (column.equals("normal") || column.equals("fault")) {
                  Reference.assertClose(
                      Double.parseDouble(row.get(column)), Double.parseDouble(value), 1e-9, row);
                } else {
                  assertThat(row).containsEntry(column, value);
                }
              });
    }
  }

  @Test
  void aFlagWinsOverTheEnvironmentWhichWinsOverTheFile() throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("beckon.properties"), "format=csv\ndiscount = 0.5 \nwindow=1s\n");
    Map<String, String> environment = Map.of("BECKON_DISCOUNT", "0.9");
    Function<String, Cli> at =
        discount -> Cli.run("index", ROUTES, "--format=csv", "--discount", discount);

    assertThat(Cli.run("index", ROUTES, "--config", config)).isEqualTo(at.apply("0.5"));
    assertThat(Cli.with(environment, "index", ROUTES, "--config", config))
        .isEqualTo(at.apply("0.9"));
    assertThat(Cli.with(environment, "index", ROUTES, "--config", config, "--discount=0.8"))
        .isEqualTo(at.apply("0.8"));
  }

  @Test
  void anUnknownSettingIsNamed() throws IOException {
    Path config = Files.writeString(folder.resolve("beckon.properties"), "discuont=0.5");

    Cli.run("index", ROUTES, "--config", config).failsWith(2, "\"discuont\" is not an option");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          index nowhere.csv             | nowhere.csv: no such file
          index src                     | src: is a folder
          index pom.xml                 | pom.xml: has no header
          index pom.xml --discount 1    | discount: 1 must be more than 0
          index pom.xml --handover 101s | 11 is past the limit of 10
          indx                          | did you mean index?
          run --window soon             | "soon" is not a duration
          run --shards 0                | shards: 0 is outside 1 to
          run --topic-prefix a/b        | topic-prefix: "a/b" may hold only
          run --command-config .gitattributes | has no bootstrap.servers
          watch comands                 | "comands" is not one of telemetry
          publish                       | nothing to publish
          """)
  void badUsageGetsOneLine(String line, String message) {
    Cli.run((Object[]) line.split(" ")).failsWith(2, message);
  }

  @Test
  void aPortInUseGetsOneLine() throws IOException {
    try (var taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      int port = taken.getLocalPort();

      Cli.run("run", "--data-dir", folder, "--http-port", port)
          .failsWith(1, "port " + port + " is in use");
      Cli.run("run", "--data-dir", folder, "--http-port", 0, "--broker-port", port)
          .failsWith(1, "--broker-port");
    }
  }

  @Test
  void topicsListsWhatIsNeededWithoutABroker() {
    assertThat(Cli.rows("topics", "--topic-prefix", "acme."))
        .extracting(row -> row.get("name"))
        .contains("acme.telemetry", "acme.dispatcher", "acme.dispatcher-track-changelog");
  }
}
