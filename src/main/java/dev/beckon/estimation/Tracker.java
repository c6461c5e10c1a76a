package dev.beckon.estimation;

import dev.beckon.model.BadInputException;
import dev.beckon.model.Condition;
import dev.beckon.model.Field;
import dev.beckon.model.Observation;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Cuts one robot's rows into steps. A stay in one task and state lasts a whole number of steps, at
 * least one. A step is helped if the robot had an operator as it ended, and the handover was over.
 */
final class Tracker {
  private final long stepMs;
  private final int handoverSteps;
  private final Function<@Nullable String, Counts> zones;
  private Observation stay;
  private long lastMs;
  private boolean helped;
  private long counted;
  private long attachedSteps;
  private boolean lastStepWorked;

  Tracker(
      Observation first, long stepMs, int handoverSteps, Function<@Nullable String, Counts> zones) {
    this.stepMs = stepMs;
    this.handoverSteps = handoverSteps;
    this.zones = zones;
    stay = first;
    lastMs = first.timeMs();
    helped = first.helped();
  }

  void accept(Observation row) {
    if (row.timeMs() < lastMs) {
      throw new BadInputException(
          "time: is before the last row of %s; sort the log by time, oldest first"
              .formatted(BadInputException.quote(row.robot())));
    }
    long elapsedMs = row.timeMs() - stay.timeMs();
    boolean samePlace =
        row.task() == stay.task()
            && Objects.equals(row.mission(), stay.mission())
            && Objects.equals(row.zone(), stay.zone());
    if (samePlace && row.state() == stay.state()) {
      countUpTo(elapsedMs / stepMs);
    } else {
      end(row, samePlace, elapsedMs);
      stay = row;
      counted = 0;
    }
    lastMs = row.timeMs();
    helped = row.helped();
  }

  private void end(Observation next, boolean samePlace, long elapsedMs) {
    // Missions may have no name, or always the same one.
    boolean nextLap = next.task() == 1 && stay.task() > 1 && next.state() == Condition.NORMAL;
    boolean sameMission = Objects.equals(next.mission(), stay.mission()) && !nextLap;
    // Where the data breaks off, or a robot steps back, nobody saw how the stay ended.
    boolean seen =
        next.state() != Condition.OFFLINE
            && (next.state() == Condition.IDLE || !sameMission || next.task() >= stay.task());
    if (seen && isWorking()) {
      countUpTo(Math.max(1, Math.round((double) elapsedMs / (double) stepMs)));
      Counts counts = zones.apply(stay.zone());
      counts.addEvent(event(!samePlace || next.state() == Condition.IDLE));
      counts.stays++;
      counts.hurriedStays +=
          2 * elapsedMs < stepMs || (sameMission && next.task() > stay.task() + 1) ? 1 : 0;
    } else {
      countUpTo(elapsedMs / stepMs);
    }
    attachedSteps = sameMission && seen && isWorking() ? attachedSteps : 0;
  }

  /**
   * The model lets no robot finish a task from a fault alone, so that counts as the fault clearing.
   */
  private Field event(boolean advanced) {
    if (stay.state() == Condition.FAULT) {
      return !lastStepWorked
          ? Field.AUTO_RESET
          : advanced ? Field.RESCUE_ADVANCE : Field.RESCUE_RESET;
    }
    if (advanced) {
      return lastStepWorked ? Field.ASSIST_ADVANCE : Field.AUTO_ADVANCE;
    }
    return lastStepWorked ? Field.ASSIST_FAULT : Field.AUTO_FAULT;
  }

  private void countUpTo(long total) {
    long steps = total - counted;
    if (steps <= 0 || !isWorking()) {
      return;
    }
    long alone = helped ? Math.max(0, Math.min(steps, handoverSteps - attachedSteps)) : steps;
    Counts counts = zones.apply(stay.zone());
    counts.addSteps(stay.state() == Condition.FAULT, false, alone);
    counts.addSteps(stay.state() == Condition.FAULT, true, steps - alone);
    counted = total;
    attachedSteps = helped ? attachedSteps + steps : 0;
    lastStepWorked = alone < steps;
  }

  private boolean isWorking() {
    return stay.state() == Condition.NORMAL || stay.state() == Condition.FAULT;
  }
}
