package dev.beckon.allocation;

import dev.beckon.model.Condition;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A robot, as far as the allocator needs to know it.
 *
 * @param sinceMs when it entered its state
 * @param heardMs when it was last heard; heartbeats that change nothing may have come since
 * @param overdue whether a time-out has passed since then
 * @param indices its index for each count of attached steps, from 0
 * @param evidence how many helped steps of normal robots its zone's chances rest on
 */
public record Candidate(
    Condition state,
    long sinceMs,
    long heardMs,
    boolean overdue,
    List<Double> indices,
    Set<String> needs,
    @Nullable String detail,
    boolean provisional,
    long evidence) {

  /** A robot that needs no skill, and was heard when it entered its state. */
  public static Candidate plain(
      Condition state, long sinceMs, List<Double> indices, long evidence) {
    return new Candidate(state, sinceMs, sinceMs, false, indices, Set.of(), null, false, evidence);
  }

  public Candidate {
    indices = List.copyOf(indices);
    needs = Set.copyOf(needs);
  }

  boolean fault() {
    return state == Condition.FAULT;
  }

  /** Whether it is on its way, so that help could change something. */
  boolean working() {
    return state == Condition.NORMAL || state == Condition.FAULT;
  }
}
