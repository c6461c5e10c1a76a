package dev.beckon.index;

import dev.beckon.model.Task;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;

/**
 * Exact Whittle indices of a route, in time at most quadratic in its length.
 *
 * <p>A robot never returns to an earlier task, so the tasks are solved from last to first. The
 * value of entering the next task is piecewise linear in the price λ of a helped step. On one
 * piece, and for one choice of actions, every value in this task is linear in λ too. The solver
 * walks λ upward from "help everywhere". Wherever a state's two actions cost the same, it switches
 * that state and starts a new piece. A state's index is the last price at which it turns from
 * helped to alone, and a route is indexable if no state ever turns back.
 *
 * <p>Errors stay within 1e-9 · max(1, |index|), or 1e-7 above a discount of 0.99. Exact ties may go
 * either way in the verdict. The model is from Dahiya, Akbarzadeh, Mahajan and Smith, "Scalable
 * Operator Allocation for Multirobot Assistance", IEEE TCNS 9(3), 2022.
 *
 * <p>The work can be spread out: each {@link #step} solves one task.
 */
public final class ChainSolver {
  /** A gap that changes more slowly than this with the price is flat. */
  private static final double FLAT = 1e-12;

  /** Prices this close are the same, once costs are divided by the route's largest. */
  private static final double SAME_PRICE = 1e-9;

  private final List<Task> tasks;
  private final Horizon horizon;
  private final int entries;
  private final double scale;
  private final double[] indices;
  private final double[] levels;
  private final double[] slopes;
  private Curve next;
  private Curve spare;
  private int unsolved;

  /** The turning prices of the states that turn more than once, by their place in the indices. */
  private final Map<Integer, List<Double>> reversals = new HashMap<>();

  public ChainSolver(List<Task> tasks, Horizon horizon) {
    this.tasks = List.copyOf(tasks);
    this.horizon = horizon;
    entries = horizon.handoverSteps() + 1;
    scale = scale(tasks);
    indices = new double[tasks.size() * horizon.states()];
    levels = new double[entries + horizon.states()];
    slopes = new double[levels.length];
    next = Curve.goal(horizon);
    spare = new Curve(entries);
    unsolved = tasks.size();
  }

  public static IndexTable solve(List<Task> tasks, Horizon horizon) {
    return new ChainSolver(tasks, horizon).finish();
  }

  public boolean done() {
    return unsolved == 0;
  }

  /** Solves the last task that is still unsolved. */
  public void step() {
    unsolved--;
    List<Deque<Double>> turns = walk(tasks.get(unsolved));
    for (int state = 0; state < turns.size(); state++) {
      double last = turns.get(state).getLast();
      indices[unsolved * turns.size() + state] = Math.abs(last) <= SAME_PRICE ? 0 : last * scale;
      if (turns.get(state).size() > 1) {
        reversals.put(
            unsolved * turns.size() + state,
            turns.get(state).stream().map(price -> price * scale).toList());
      }
    }
  }

  /** Solves whatever is left. */
  public IndexTable finish() {
    solveRest();
    return new IndexTable(horizon.handoverSteps(), reversals.isEmpty(), indices);
  }

  /**
   * Solves whatever is left, and gives each price at which a state turns, if it ever turns back.
   */
  public List<Double> reversal(int task, int attachedSteps, boolean fault) {
    solveRest();
    return reversals.getOrDefault(
        (task - 1) * horizon.states() + Horizon.state(attachedSteps, fault), List.of());
  }

  private void solveRest() {
    while (!done()) {
      step();
    }
  }

  /** Solves whatever is left, and gives the route's least expected cost at each price of help. */
  public DoubleUnaryOperator cost() {
    solveRest();
    Curve first = next;
    return price -> scale * first.at(price / scale);
  }

  /** Replaces the next task's curve by this one's. Returns the prices at which each state turns. */
  private List<Deque<Double>> walk(Task task) {
    var turns = new ArrayList<Deque<Double>>();
    for (int state = 0; state < horizon.states(); state++) {
      turns.add(new ArrayDeque<>(2));
    }
    var blocks = new HashMap<Integer, Block>();
    Function<Integer, Block> solver = actions -> new Block(task, scale, horizon, actions);
    int helped = (1 << horizon.states()) - 1;
    Block block = blocks.computeIfAbsent(helped, solver);
    Curve curve = spare;
    curve.clear();
    double price = Double.NEGATIVE_INFINITY;
    for (int piece = 0; piece < next.pieces(); ) {
      block.evaluate(next, piece, levels, slopes);
      int turning = firstToTurn(helped, next.end(piece));
      double end = turning < 0 ? next.end(piece) : Math.max(price, crossing(turning));
      if (end > price) {
        curve.extend(end, levels, slopes);
        price = end;
      }
      if (turning < 0) {
        piece++;
      } else {
        turn(turns.get(turning), price);
        helped ^= 1 << turning;
        block = blocks.computeIfAbsent(helped, solver);
      }
    }
    spare = next;
    next = curve;
    return turns;
  }

  /** The state whose other action becomes the cheaper one first, below a price; or -1. */
  private int firstToTurn(int helped, double before) {
    int first = -1;
    double earliest = before;
    for (int state = 0; state < horizon.states(); state++) {
      double slope = slopes[entries + state];
      boolean closing = (helped >> state & 1) == 1 ? slope > FLAT : slope < -FLAT;
      if (closing && crossing(state) < earliest) {
        earliest = crossing(state);
        first = state;
      }
    }
    return first;
  }

  private double crossing(int state) {
    return -levels[entries + state] / slopes[entries + state];
  }

  /** Notes a turn. One that undoes the last at the same price was only a tie. */
  private static void turn(Deque<Double> turns, double price) {
    if (!turns.isEmpty() && price - turns.getLast() <= SAME_PRICE * Math.max(1, Math.abs(price))) {
      turns.removeLast();
    } else {
      turns.addLast(price);
    }
  }

  private static double scale(List<Task> tasks) {
    double largest = 0;
    for (Task task : tasks) {
      largest = Math.max(largest, Math.max(task.normalCost(), task.faultCost()));
      largest = Math.max(largest, task.assistCost());
    }
    return largest == 0 ? 1 : largest;
  }
}
