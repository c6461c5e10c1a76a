package dev.beckon.streams;

import dev.beckon.stored.StoredRobot;
import java.util.Comparator;

/** A robot, among those of all fleets. */
record RobotId(String fleet, String robot) implements Comparable<RobotId> {
  private static final Comparator<RobotId> ORDER =
      Comparator.comparing(RobotId::robot).thenComparing(RobotId::fleet);

  static RobotId of(StoredRobot robot) {
    return new RobotId(robot.getFleet(), robot.getRobot());
  }

  @Override
  public int compareTo(RobotId other) {
    return ORDER.compare(this, other);
  }
}
