package dev.beckon.allocation;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What has been concluded about a robot.
 *
 * @param silent whether it has been called silent; it stays so, through restarts, until it speaks
 * @param directive the latest, even if it has ended, so that an older one cannot follow it
 * @param escalatedFaultMs when the fault began that an operator could not fix
 * @param doneMs when an operator called it done, if it has not reported since
 * @param rests by station, until when that station may not have it
 */
public record Standing(
    boolean silent,
    @Nullable Directive directive,
    @Nullable Long escalatedFaultMs,
    @Nullable Long doneMs,
    Map<String, Long> rests) {
  static final Standing NONE = new Standing(false, null, null, null, Map.of());

  public Standing {
    rests = Map.copyOf(rests);
  }

  Standing directed(Directive by) {
    boolean cleared = by.kind() == Directive.Kind.CLEAR;
    return new Standing(silent, by, cleared ? null : escalatedFaultMs, doneMs, rests);
  }

  /** The standing after the station has asked for the assignment's end. */
  Standing answered(Assignment ended, Candidate robot, long restUntilMs) {
    var resting = new HashMap<>(rests);
    resting.put(ended.station(), restUntilMs);
    Cause cause = ended.answer().ending();
    return new Standing(
        silent,
        directive,
        cause == Cause.ESCALATED ? Long.valueOf(robot.sinceMs()) : escalatedFaultMs,
        cause == Cause.DONE ? Long.valueOf(ended.answer().endingMs()) : doneMs,
        resting);
  }
}
