package dev.beckon.allocation;

/** What the allocator wants the world to be told. */
public sealed interface Decision {

  /** A station takes a robot, which was ranked on this index. */
  record Assign(Assignment assignment, double index) implements Decision {}

  /** An assignment goes on, but its robot's state or detail has changed. */
  record Update(Assignment assignment, double index) implements Decision {}

  /** An assignment ends. */
  record Release(Assignment assignment, double index, Cause cause) implements Decision {}

  /** A robot has been removed, or silent for so long that it is dropped. */
  record ForgetRobot(String robot) implements Decision {}

  /** A station has been silent for so long that it is dropped. */
  record ForgetStation(String station) implements Decision {}
}
