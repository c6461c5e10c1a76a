package dev.beckon.streams;

import static java.util.Objects.requireNonNullElse;

import dev.beckon.index.ChainSolver;
import dev.beckon.index.Horizon;
import dev.beckon.index.IndexTable;
import dev.beckon.model.Leg;
import dev.beckon.model.Task;
import dev.beckon.model.Zones;
import dev.beckon.records.RobotState;
import dev.beckon.records.State;
import dev.beckon.stored.Rating;
import dev.beckon.stored.StoredRobot;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Says what help is worth to a robot where it is. A robot with no model gets a stand-in. */
final class Rater {
  private static final int STAND_IN_TASKS = 4;
  private static final int STAND_INS_KEPT = 10_000;

  private final Missions missions;
  private final ZoneCopy zones;
  private final Horizon horizon;
  private final Map<Task, IndexTable> standIns = new HashMap<>();

  Rater(Missions missions, ZoneCopy zones, Horizon horizon) {
    this.missions = missions;
    this.zones = zones;
    this.horizon = horizon;
    // Loads the solver's classes, so that no fleet is charged for that.
    standIn(Task.BUILT_IN);
  }

  Rating rate(StoredRobot robot, RobotState report) {
    String mission = report.getMission() != null ? report.getMission() : Missions.latest(robot);
    List<Double> worthless = Collections.nCopies(horizon.handoverSteps() + 1, 0.0);
    var rating =
        new Rating(
            worthless,
            false,
            true,
            mission,
            report.getZone(),
            null,
            null,
            zones.of(robot.getFleet()).evidence(report.getZone()));
    boolean fault = report.getState() == State.FAULT;
    if (!fault && report.getState() != State.NORMAL) {
      return rating;
    }
    int task = requireNonNullElse(report.getTask(), 1);
    Zones known = zones.of(robot.getFleet());
    Missions.Plan plan = missions.plan(RobotId.of(robot), mission);
    if (plan == null || task > plan.tasks().size()) {
      return filled(rating, standIn(known.orDefault(report.getZone())), 1, fault, 1, true);
    }
    Leg leg = plan.route().legs().get(task - 1);
    rating.setZone(report.getZone() != null ? report.getZone() : leg.zone());
    rating.setEvidence(known.evidence(rating.getZone()));
    rating.setX(leg.x());
    rating.setY(leg.y());
    double weight = plan.route().weight();
    IndexTable table = plan.table();
    if (table == null) {
      return filled(rating, standIn(plan.tasks().get(task - 1)), 1, fault, weight, true);
    }
    boolean exact = plan.current() && task > plan.lastStandIn();
    return filled(rating, table, task, fault, weight, !exact);
  }

  private static Rating filled(
      Rating rating,
      IndexTable table,
      int task,
      boolean fault,
      double weight,
      boolean provisional) {
    rating.setIndices(table.indices(task, fault, weight));
    rating.setIndexable(table.indexable());
    rating.setProvisional(provisional);
    return rating;
  }

  private IndexTable standIn(Task model) {
    if (standIns.size() > STAND_INS_KEPT) {
      standIns.clear();
    }
    return standIns.computeIfAbsent(
        model, task -> ChainSolver.solve(Collections.nCopies(STAND_IN_TASKS, task), horizon));
  }
}
