package dev.beckon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoIT {
  @TempDir Path elsewhere;

  @Test
  void theJarAloneRunsTheDemo() throws IOException {
    Path jar = Files.copy(Program.JAR, elsewhere.resolve("copy.jar"));
    ProcessBuilder command =
        Program.jar(
            jar,
            "demo",
            "--duration=10s",
            "--step=200ms",
            "--log=log.csv",
            "--http-port=0",
            "--broker-port=0");

    try (var demo = new Program(command.directory(elsewhere.toFile()))) {
      assertThat(demo.result())
          .containsPattern("station-\\d helps +robot-\\d+: stuck in")
          .containsPattern("missions finished +[1-9]")
          .containsPattern("rescues +[1-9]")
          .containsPattern("records rejected +0");
    }
    assertThat(Files.readString(elsewhere.resolve("log.csv")))
        .startsWith("time,robot,mission,task,zone,state,helped\n")
        .contains("FAULT,true");
  }
}
