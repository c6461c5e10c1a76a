package dev.beckon.allocation;

import dev.beckon.model.Condition;
import org.jspecify.annotations.Nullable;

/**
 * One station's control of one robot.
 *
 * @param state the robot's state, as the station was last told it
 * @param detail the robot's detail, as the station was last told it
 */
public record Assignment(
    String station,
    String robot,
    long fence,
    Cause cause,
    long assignedMs,
    Condition state,
    @Nullable String detail) {

  Assignment showing(Candidate candidate) {
    return new Assignment(
        station, robot, fence, cause, assignedMs, candidate.state(), candidate.detail());
  }
}
