package dev.beckon.allocation;

/** Why an assignment begins or ends. Commands carry these names. */
public enum Cause {
  INDEX,
  NOT_NEEDED,
  OUTRANKED,
  ROBOT_LEFT,
  ROBOT_SILENT,
  STATION_LEFT,
  STATION_SILENT
}
