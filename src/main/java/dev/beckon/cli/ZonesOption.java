package dev.beckon.cli;

import dev.beckon.files.RouteFile;
import dev.beckon.files.ZoneFile;
import dev.beckon.model.Zones;
import dev.beckon.simulation.Site;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The zones that a routes file refers to. */
final class ZonesOption {
  @Option(
      names = "--zones",
      paramLabel = "FILE",
      description = "A CSV file with a row for each zone.")
  @Nullable Path file;

  ZoneFile.Contents read() {
    return file == null ? new ZoneFile.Contents(Zones.NONE, Map.of()) : ZoneFile.read(file);
  }

  /** As below, where the length of a step matters. */
  Site site(Path routes, int mostTasks, Duration step) {
    if (file != null) {
      read().at(step, file);
    }
    return site(routes, mostTasks);
  }

  Site site(Path routes, int mostTasks) {
    Zones zones = read().zones();
    return new Site(zones, RouteFile.read(routes, zones, mostTasks));
  }
}
