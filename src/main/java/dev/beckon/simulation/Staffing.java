package dev.beckon.simulation;

import dev.beckon.allocation.Policy;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;

/** Finds the least crew under which a share of faults wait no longer than a target. */
public final class Staffing {
  private final Shift shift;
  private final int robots;
  private final double share;
  private final double targetSteps;
  private final Map<Integer, ShiftResult> results = new ConcurrentSkipListMap<>();

  public Staffing(Shift.Setup setup, Policy policy, Duration target, double share) {
    shift = new Shift(setup, policy);
    robots = setup.robots();
    this.share = share;
    targetSteps = (double) target.toMillis() / (double) setup.step().toMillis();
  }

  /** How many times {@link #leastCrew} reports progress. */
  public static int rounds(int robots) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(robots);
  }

  /** By bisection: with an operator for each robot, nobody waits. */
  public int leastCrew(Runnable progress) {
    int tooFew = 0;
    int enough = robots;
    for (int round = 0; round < rounds(robots); round++) {
      int crew = (tooFew + enough + 1) / 2;
      if (crew < enough && meets(result(crew))) {
        enough = crew;
      } else if (crew < enough) {
        tooFew = crew;
      }
      progress.run();
    }
    return enough;
  }

  public ShiftResult result(int crew) {
    ShiftResult known = results.get(crew);
    ShiftResult result = known != null ? known : shift.run(crew, row -> {});
    results.put(crew, result);
    return result;
  }

  public boolean meets(ShiftResult result) {
    return result.waitSteps(share) <= targetSteps;
  }

  /** Every crew that has been tried, smallest first. */
  public Map<Integer, ShiftResult> results() {
    return Collections.unmodifiableMap(results);
  }
}
