package dev.beckon.streams;

import dev.beckon.allocation.Assignment;
import dev.beckon.allocation.Candidate;
import dev.beckon.allocation.Cause;
import dev.beckon.allocation.Desk;
import dev.beckon.allocation.Standing;
import dev.beckon.model.Condition;
import dev.beckon.model.Stamp;
import dev.beckon.records.Command;
import dev.beckon.records.RobotState;
import dev.beckon.records.StationState;
import dev.beckon.records.Status;
import dev.beckon.stored.Rating;
import dev.beckon.stored.StoredAssignment;
import dev.beckon.stored.StoredCandidate;
import dev.beckon.stored.StoredStamp;
import dev.beckon.stored.StoredStanding;
import dev.beckon.stored.StoredStation;
import java.util.List;

/** Converts the allocator's values to and from their stored records. */
final class Stored {
  private Stored() {}

  /** The constant of the same name in another enum. The core has its own, as it knows no Avro. */
  static <T extends Enum<T>> T as(Class<T> type, Enum<?> constant) {
    return Enum.valueOf(type, constant.name());
  }

  static Candidate candidate(StoredCandidate stored) {
    RobotState report = stored.getReport();
    return new Candidate(
        as(Condition.class, report.getState()),
        stored.getSinceMs(),
        stored.getHeardMs(),
        stored.getOverdue(),
        stored.getRating().getIndices(),
        report.getDetail());
  }

  /** A robot as an old command describes it. */
  static StoredCandidate candidate(Command command) {
    RobotState report =
        RobotState.newBuilder()
            .setFleet(command.getFleet())
            .setRobot(command.getRobot())
            .setState(command.getState())
            .setTask(command.getTask())
            .setDetail(command.getDetail())
            .build();
    var rating =
        new Rating(
            List.of(command.getIndex()),
            true,
            command.getIndexable(),
            command.getMission(),
            command.getZone(),
            command.getX(),
            command.getY());
    return new StoredCandidate(
        Stamps.stored(Stamp.FIRST),
        report,
        command.getSince().toEpochMilli(),
        command.getTime().toEpochMilli(),
        true,
        rating);
  }

  static Standing standing(StoredStanding stored) {
    return new Standing(stored.getSilent());
  }

  static Desk.Report report(StoredStamp stamp, StationState station) {
    return new Desk.Report(Stamps.of(stamp), as(Desk.Availability.class, station.getStatus()));
  }

  static Desk desk(StoredStation stored) {
    return new Desk(
        new Desk.Report(
            Stamps.of(stored.getStamp()), as(Desk.Availability.class, stored.getStatus())),
        stored.getHeardMs(),
        stored.getIdleSinceMs());
  }

  static Assignment assignment(StoredAssignment stored) {
    Command command = stored.getCommand();
    return new Assignment(
        command.getStation(),
        command.getRobot(),
        command.getFence(),
        as(Cause.class, command.getReason()),
        stored.getAssignedMs(),
        as(Condition.class, command.getState()),
        command.getDetail());
  }

  static StoredStanding of(Standing standing) {
    return new StoredStanding(standing.silent());
  }

  static StoredStation of(Desk desk) {
    return new StoredStation(
        Stamps.stored(desk.report().stamp()),
        as(Status.class, desk.report().status()),
        desk.heardMs(),
        desk.idleSinceMs());
  }

  static StoredAssignment of(Assignment assignment, Command command) {
    return new StoredAssignment(command, assignment.assignedMs());
  }
}
