package dev.beckon.cli;

import dev.beckon.index.Horizon;
import dev.beckon.model.Durations;
import dev.beckon.model.Limits;
import java.time.Duration;
import picocli.CommandLine.Option;

/** What an index depends on besides its route. */
final class ModelOptions {
  @Option(
      names = "--discount",
      paramLabel = "G",
      defaultValue = "0.99",
      description = "What a cost one step later counts for.")
  double discount;

  @Option(
      names = "--step",
      paramLabel = "TIME",
      defaultValue = "10s",
      description = "The time that chances and costs are for.")
  Duration step;

  Duration step() {
    return Subcommand.atLeast(Duration.ofMillis(1), "step", step);
  }

  Horizon horizon(Duration handover) {
    long steps = -Math.floorDiv(-handover.toMillis(), step().toMillis());
    Limits.check("handover, in steps of " + Durations.format(step), steps, Limits.HANDOVER_STEPS);
    return new Horizon(discount, (int) steps);
  }
}
