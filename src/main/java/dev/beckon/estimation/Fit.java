package dev.beckon.estimation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.beckon.model.BadInputException;
import dev.beckon.model.Field;
import dev.beckon.model.Ids;
import dev.beckon.model.Limits;
import dev.beckon.model.Observation;
import dev.beckon.model.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Learns zones from a stream of rows, in memory that grows with the robots and zones but not the
 * rows.
 *
 * <p>Each chance is its events over its steps, shrunk toward the fleet's by as many imagined steps
 * as would bring two events. Help for normal robots is the rarest thing seen, so it is shrunk
 * toward the zone's own chance alone, times what help does across the fleet. With no evidence, help
 * is taken to change nothing.
 */
public final class Fit implements Consumer<Observation> {
  /** The chances, in the order of a zones file. */
  public static final List<Field> CHANCES = Field.ALL.stream().filter(Field::isChance).toList();

  private static final double PRIOR_EVENTS = 2;
  private static final double MOST_PRIOR_STEPS = 200;
  private static final double Z_95 = 1.959964;

  private final long stepMs;
  private final int handoverSteps;
  private final Map<String, Tracker> robots = new HashMap<>();
  private final Map<String, Counts> zones = new HashMap<>();

  /** A chance's evidence, and the range that holds its true value 95 times in 100 (Wilson's). */
  public record Evidence(long steps, double low, double high) {}

  /** One zone's result. */
  public record Fitted(String zone, Task task, Map<Field, Evidence> evidence) {}

  public Fit(Duration step, int handoverSteps) {
    stepMs = step.toMillis();
    this.handoverSteps = handoverSteps;
  }

  @Override
  public void accept(Observation row) {
    Tracker tracker = robots.get(row.robot());
    if (tracker == null) {
      Limits.check("robots", robots.size() + 1L, Limits.FLEET_ROBOTS);
      robots.put(row.robot(), new Tracker(row, stepMs, handoverSteps, this::counts));
    } else {
      tracker.accept(row);
    }
  }

  /** Ends one log, so that nothing is counted between it and the next. */
  public void endLog() {
    robots.clear();
  }

  /** The zone {@code default}, which is the whole fleet, and then the others by name. */
  public List<Fitted> zones() {
    Counts all = total();
    if (CHANCES.stream().allMatch(chance -> all.steps(chance) == 0)) {
      throw new BadInputException(
          "there is no step to learn from: no robot was NORMAL or in a FAULT, and then seen again");
    }
    Task fleet = shrink(all, Task.BUILT_IN::get, (auto, assist) -> auto, 1);
    var alone = new TreeMap<String, Task>();
    zones.forEach(
        (zone, counts) ->
            alone.put(zone, shrink(counts, fleet::get, (auto, assist) -> auto, MOST_PRIOR_STEPS)));
    Map<Field, Double> lift =
        Map.of(
            Field.ASSIST_ADVANCE,
            lift(alone, Field.AUTO_ADVANCE, Field.ASSIST_ADVANCE),
            Field.ASSIST_FAULT,
            lift(alone, Field.AUTO_FAULT, Field.ASSIST_FAULT));
    BiFunction<Double, Field, Double> helped =
        (auto, assist) -> Math.min(1, auto * requireNonNull(lift.get(assist)));
    var fitted = new ArrayList<>(List.of(fitted(Ids.DEFAULT, all, fleet)));
    alone.remove(Ids.DEFAULT);
    alone
        .keySet()
        .forEach(
            zone ->
                fitted.add(
                    fitted(
                        zone,
                        counts(zone),
                        shrink(counts(zone), fleet::get, helped, MOST_PRIOR_STEPS))));
    return fitted;
  }

  /** What is doubtful about the result of {@link #zones}. */
  public List<String> warnings(List<Fitted> fitted) {
    var warnings = new ArrayList<String>();
    List<Fitted> seen = fitted.stream().filter(each -> zones.containsKey(each.zone())).toList();
    warn(
        warnings,
        seen,
        (counts, task) -> counts.hurriedStays * 10 > counts.stays,
        "The step is too long for the tasks of %s: over a tenth end within half of one. Use a shorter --step, here and in the service.");
    warn(
        warnings,
        seen,
        (counts, task) -> counts.steps(Field.ASSIST_ADVANCE) == 0,
        "No normal robot was helped in %s, so what that is worth is a guess. Run with --explore to find out.");
    warn(
        warnings,
        seen,
        (counts, task) ->
            task.get(Field.AUTO_RESET)
                >= task.get(Field.RESCUE_ADVANCE) + task.get(Field.RESCUE_RESET),
        "Faults seem to clear as fast alone as helped in %s, so a robot stuck there may wait until --max-wait. Before you publish, gather more data, or shorten --handover if rescues end within it.");
    return warnings;
  }

  private void warn(
      List<String> warnings, List<Fitted> seen, BiPredicate<Counts, Task> applies, String text) {
    List<String> names =
        seen.stream()
            .filter(each -> applies.test(counts(each.zone()), each.task()))
            .map(Fitted::zone)
            .toList();
    if (!names.isEmpty()) {
      String some =
          String.join(", ", names.subList(0, Math.min(3, names.size())))
              + (names.size() > 3 ? ", ..." : "");
      warnings.add(
          text.replace("%s", names.size() + " of " + zones.size() + " zones (" + some + ")"));
    }
  }

  /** The events that help brought, over those that the same steps would have brought alone. */
  private double lift(Map<String, Task> alone, Field auto, Field assist) {
    double expected =
        alone.entrySet().stream()
            .mapToDouble(
                zone -> zone.getValue().get(auto) * (double) counts(zone.getKey()).steps(assist))
            .sum();
    return ((double) total().events(assist) + 1) / (expected + 1);
  }

  private static Task shrink(
      Counts counts,
      ToDoubleFunction<Field> usual,
      BiFunction<Double, Field, Double> helped,
      double mostPriorSteps) {
    var chances = new EnumMap<Field, Double>(Field.class);
    for (Field chance : CHANCES) {
      double prior =
          switch (chance) {
            case ASSIST_ADVANCE -> helped.apply(chances.get(Field.AUTO_ADVANCE), chance);
            case ASSIST_FAULT -> helped.apply(chances.get(Field.AUTO_FAULT), chance);
            default -> usual.applyAsDouble(chance);
          };
      double imagined = Math.min(mostPriorSteps, PRIOR_EVENTS / prior);
      chances.put(
          chance,
          ((double) counts.events(chance) + imagined * prior)
              / ((double) counts.steps(chance) + imagined));
    }
    for (List<Field> pair : Field.PAIRS) {
      double sum =
          Math.max(
              1, pair.stream().mapToDouble(chance -> requireNonNull(chances.get(chance))).sum());
      pair.forEach(chance -> chances.computeIfPresent(chance, (key, value) -> value / sum));
    }
    return Task.of(chances);
  }

  private static Fitted fitted(String zone, Counts counts, Task task) {
    var evidence = new EnumMap<Field, Evidence>(Field.class);
    for (Field chance : CHANCES) {
      double steps = (double) counts.steps(chance);
      double events = (double) counts.events(chance);
      double square = Z_95 * Z_95;
      double middle = (events + square / 2) / (steps + square);
      double reach =
          Z_95
              * Math.sqrt(events * (steps - events) / Math.max(1, steps) + square / 4)
              / (steps + square);
      double low = events == 0 ? 0 : Math.min(middle - reach, task.get(chance));
      evidence.put(
          chance,
          new Evidence(
              counts.steps(chance), low, Math.min(1, Math.max(middle + reach, task.get(chance)))));
    }
    return new Fitted(zone, task, evidence);
  }

  private Counts total() {
    var all = new Counts();
    zones.values().forEach(all::add);
    return all;
  }

  private Counts counts(@Nullable String zone) {
    return zones.computeIfAbsent(requireNonNullElse(zone, Ids.DEFAULT), key -> new Counts());
  }
}
