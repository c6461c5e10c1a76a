package dev.beckon.cli;

import static java.util.Objects.requireNonNullElse;

import dev.beckon.files.RouteFile;
import dev.beckon.files.Table;
import dev.beckon.index.ChainSolver;
import dev.beckon.index.Horizon;
import dev.beckon.index.IndexTable;
import dev.beckon.index.TheoremOne;
import dev.beckon.model.Limits;
import dev.beckon.model.Route;
import dev.beckon.model.Task;
import dev.beckon.simulation.Site;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@CommandLine.Command(
    name = "index",
    description = "Prints what one helped step is worth in each task of each route.")
final class IndexCommand extends Subcommand {
  @Parameters(paramLabel = "ROUTES", description = "A CSV file with a row for each task.")
  Path routes;

  @Mixin ZonesOption zones;
  @Mixin ModelOptions model;

  @Option(
      names = "--handover",
      paramLabel = "TIME",
      description =
          "Charge this long for taking over, as the steady policy does. Without it, the paper's indices.")
  @Nullable Duration handover;

  @Mixin FormatOption format;

  @Override
  public void run() {
    Horizon horizon = model.horizon(requireNonNullElse(handover, Duration.ZERO));
    Site site = zones.site(routes, Limits.ROUTE_TASKS);
    var table =
        new Table(
            "robot",
            "mission",
            "task",
            "attachedSteps",
            "normal",
            "fault",
            "indexable",
            "sufficient");
    for (Route route : site.routes()) {
      List<Task> tasks = route.tasks(site.zones());
      IndexTable indices = ChainSolver.solve(tasks, horizon);
      // The theorem says nothing of an arm with a handover.
      boolean sufficient =
          horizon.handoverSteps() == 0 && TheoremOne.holds(tasks, horizon.discount());
      for (int task = 1; task <= tasks.size(); task++) {
        for (int attached = 0; attached <= horizon.handoverSteps(); attached++) {
          table.add(
              route.robot(),
              route.mission(),
              task,
              attached,
              route.weight() * indices.index(task, attached, false),
              route.weight() * indices.index(task, attached, true),
              indices.indexable(),
              sufficient);
        }
      }
    }
    boolean named =
        site.routes().stream().anyMatch(route -> !route.mission().equals(RouteFile.UNNAMED));
    table = named ? table : table.without("mission");
    format.print(handover == null ? table.without("attachedSteps") : table, out());
  }
}
