package dev.beckon.allocation;

import static java.util.Objects.requireNonNull;

import dev.beckon.allocation.Board.Listing;
import dev.beckon.allocation.Desk.Availability;
import dev.beckon.allocation.Seats.Seat;
import dev.beckon.allocation.Summary.Obstacle;
import dev.beckon.model.Condition;
import dev.beckon.model.Stamp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Decides who helps whom in one fleet. Events only record what was said; {@link #decide} acts on
 * all of them at once. The same events and moments give the same decisions.
 *
 * <p>After every decision, a station has at most one robot and a robot at most one station; each
 * assignment has a higher fence than the last, and ends with exactly one release.
 */
public final class Allocator {
  private final Rules rules;
  private final FleetState state;
  private final Map<String, String> robotAt = new HashMap<>();
  private final Agenda robots = new Agenda();
  private final Agenda stations = new Agenda();
  private final Board board = new Board();
  private final Seats seats = new Seats();
  private final List<Decision> decisions = new ArrayList<>();

  /** Takes over a new or a restored state. */
  public Allocator(Rules rules, FleetState state) {
    this.rules = rules;
    this.state = state;
    state.assignments().all().forEach((robot, open) -> robotAt.put(open.station(), robot));
    state.candidates().all().keySet().stream().sorted().forEach(robots::add);
    state.desks().all().keySet().stream().sorted().forEach(stations::add);
  }

  public FleetState state() {
    return state;
  }

  public void robotChanged(String robot, Candidate candidate) {
    state.candidates().put(robot, candidate);
    robots.add(robot);
  }

  /** Returns false if a later report is already known. It proves presence all the same. */
  public boolean stationReported(String station, Desk.Report report, long heardMs) {
    Desk known = state.desks().get(station);
    Desk before = known == null ? new Desk(report, heardMs, heardMs) : known;
    boolean latest = known == null || report.stamp().supersedes(known.report().stamp());
    boolean wasThere =
        before.is(Availability.READY)
            && heardMs - before.heardMs() < rules.presence().stationTimeout().toMillis();
    state
        .desks()
        .put(
            station,
            new Desk(
                latest ? report : before.report(),
                Math.max(heardMs, before.heardMs()),
                wasThere ? before.idleSinceMs() : heardMs));
    stations.add(station);
    return latest;
  }

  /**
   * Takes up an assignment of a known robot, made before the state was lost. A station that is not
   * known yet counts as overdue: it keeps its robot for one time-out.
   *
   * @return false if the robot or the station is already taken
   */
  public boolean adopt(Assignment open) {
    if (state.assignments().get(open.robot()) != null || robotAt.containsKey(open.station())) {
      return false;
    }
    if (state.desks().get(open.station()) == null) {
      stationReported(open.station(), new Desk.Report(Stamp.FIRST, Availability.READY), 0);
    }
    open(open);
    return true;
  }

  public List<Decision> decide(Moment moment) {
    robots.advance(moment);
    stations.advance(moment);
    do {
      review();
    } while (serveOne());
    List<Decision> made = List.copyOf(decisions);
    decisions.clear();
    return made;
  }

  /** The fleet as the last decision left it. */
  public Summary summary() {
    return board.summary(seats);
  }

  /** Gives the best waiting robot a seat, if it can have one. */
  private boolean serveOne() {
    Rank best = board.bestWaiting();
    Seat seat = seats.best();
    if (best == null || seat == null || !seat.yieldsTo(best)) {
      return false;
    }
    Rank holder = seat.holder();
    if (holder != null) {
      release(
          requireNonNull(state.assignments().get(holder.robot())), holder.index(), Cause.OUTRANKED);
    }
    Candidate candidate = requireNonNull(state.candidates().get(best.robot()));
    long nowMs = robots.nowMs();
    var assignment =
        new Assignment(
            seat.station(),
            best.robot(),
            state.nextFence(nowMs),
            Cause.INDEX,
            nowMs,
            candidate.state(),
            candidate.detail());
    open(assignment);
    decisions.add(new Decision.Assign(assignment, best.index()));
    return true;
  }

  /** Looks again at everyone whom an event or the time has touched. */
  private void review() {
    while (!stations.isEmpty() || !robots.isEmpty()) {
      if (stations.isEmpty()) {
        reviewRobot(robots.take());
      } else {
        reviewStation(stations.take());
      }
    }
  }

  private void reviewStation(String station) {
    Desk desk = state.desks().get(station);
    String robot = robotAt.get(station);
    seats.file(station, null);
    if (robot != null) {
      robots.add(robot);
    } else if (desk != null
        && isSilent(station, desk)
        && isLongGone(stations, station, desk.heardMs())) {
      state.desks().put(station, null);
      stations.drop(station);
      decisions.add(new Decision.ForgetStation(station));
    } else if (desk != null) {
      seat(station, desk, null);
    }
  }

  private void reviewRobot(String robot) {
    Candidate candidate = state.candidates().get(robot);
    if (candidate == null) {
      return;
    }
    boolean silent =
        candidate.overdue()
            && (state.standing(robot).silent()
                || robots.silent(robot, candidate.heardMs(), rules.presence().robotTimeout()));
    state.note(robot, state.standing(robot).withSilent(silent));
    Assignment open = state.assignments().get(robot);
    var rank = new Rank(candidate.indices().get(0), open != null, candidate.sinceMs(), robot);
    boolean offline = candidate.state() == Condition.OFFLINE;
    if (open != null) {
      reviewAssignment(open, candidate, rank, silent);
    } else if ((silent || offline)
        && candidate.overdue()
        && isLongGone(robots, robot, candidate.heardMs())) {
      state.candidates().put(robot, null);
      state.note(robot, Standing.NONE);
      board.file(robot, null);
      robots.drop(robot);
      decisions.add(new Decision.ForgetRobot(robot));
    } else {
      boolean ranked = candidate.working() && !candidate.overdue();
      Obstacle obstacle = silent && !offline ? Obstacle.SILENT : null;
      board.file(robot, new Listing(candidate, ranked ? rank : null, obstacle));
    }
  }

  private void reviewAssignment(Assignment open, Candidate candidate, Rank rank, boolean silent) {
    Desk desk = requireNonNull(state.desks().get(open.station()));
    Cause end = null;
    if (candidate.state() == Condition.OFFLINE) {
      end = Cause.ROBOT_LEFT;
    } else if (silent) {
      end = Cause.ROBOT_SILENT;
    } else if (!desk.is(Availability.READY)) {
      end = Cause.STATION_LEFT;
    } else if (isSilent(open.station(), desk)) {
      end = Cause.STATION_SILENT;
    } else if (!candidate.working() || !rank.wanted()) {
      end = Cause.NOT_NEEDED;
    }
    if (end != null) {
      release(open, rank.index(), end);
      return;
    }
    Assignment shown = open.showing(candidate);
    if (!shown.equals(open)) {
      state.assignments().put(open.robot(), shown);
      decisions.add(new Decision.Update(shown, rank.index()));
    }
    board.file(open.robot(), new Listing(candidate, rank, null));
    seat(open.station(), desk, rank);
  }

  /** An overdue station, as after an outage, keeps its robot but is given no other. */
  private void seat(String station, Desk desk, @Nullable Rank holder) {
    boolean overdue = stations.quiet(station, desk.heardMs(), rules.presence().stationTimeout());
    boolean takes = desk.is(Availability.READY) && !overdue;
    seats.file(station, takes ? new Seat(station, desk.idleSinceMs(), holder) : null);
  }

  private boolean isSilent(String station, Desk desk) {
    return stations.silent(station, desk.heardMs(), rules.presence().stationTimeout());
  }

  private boolean isLongGone(Agenda agenda, String id, long heardMs) {
    return agenda.quiet(id, heardMs, rules.presence().forget());
  }

  private void open(Assignment assignment) {
    state.assignments().put(assignment.robot(), assignment);
    robotAt.put(assignment.station(), assignment.robot());
    stations.add(assignment.station());
  }

  private void release(Assignment assignment, double index, Cause cause) {
    String station = assignment.station();
    state.assignments().put(assignment.robot(), null);
    robotAt.remove(station);
    state
        .desks()
        .put(station, requireNonNull(state.desks().get(station)).releasedAt(robots.nowMs()));
    robots.add(assignment.robot());
    stations.add(station);
    decisions.add(new Decision.Release(assignment, index, cause));
  }
}
