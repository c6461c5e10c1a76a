package dev.beckon.cli;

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
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@CommandLine.Command(
    name = "index",
    description = "Prints what one helped step is worth in each task of each route.")
final class IndexCommand extends Subcommand {
  @Parameters(paramLabel = "ROUTES", description = "A CSV file with a row for each task.")
  Path routes;

  @Mixin ZonesOption zones;
  @Mixin ModelOptions model;
  @Mixin FormatOption format;

  @Override
  public void run() {
    Horizon horizon = model.horizon();
    Site site = zones.site(routes, Limits.ROUTE_TASKS);
    var table = new Table("robot", "mission", "task", "normal", "fault", "indexable", "sufficient");
    for (Route route : site.routes()) {
      List<Task> tasks = route.tasks(site.zones());
      IndexTable indices = ChainSolver.solve(tasks, horizon);
      boolean sufficient = TheoremOne.holds(tasks, horizon.discount());
      for (int task = 1; task <= tasks.size(); task++) {
        table.add(
            route.robot(),
            route.mission(),
            task,
            route.weight() * indices.index(task, 0, false),
            route.weight() * indices.index(task, 0, true),
            indices.indexable(),
            sufficient);
      }
    }
    boolean named =
        site.routes().stream().anyMatch(route -> !route.mission().equals(RouteFile.UNNAMED));
    format.print(named ? table : table.without("mission"), out());
  }
}
