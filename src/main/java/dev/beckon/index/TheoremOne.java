package dev.beckon.index;

import dev.beckon.model.Task;
import java.util.List;

/**
 * The paper's test for indexability, on one task. A route whose tasks all pass is indexable; one
 * that fails may be indexable all the same.
 *
 * @param alpha α₁, which must not be negative
 * @param beta β₀, which must be at least γ − 1
 * @param covered whether the theorem applies: it assumes that no fault clears by itself
 */
public record TheoremOne(double alpha, double beta, boolean covered, double discount) {
  private static final double ROUNDING = 1e-12;

  public static TheoremOne of(Task task, double discount) {
    double g = discount;
    double aloneStays = task.stay(false, false);
    double helpedStays = task.stay(false, true);
    double rescueGoesOn = 1 - g * task.stay(true, true);
    double relapse = g * task.assistFault() / rescueGoesOn;
    double cycle =
        rescueGoesOn * (1 - g * aloneStays) - g * g * task.autoFault() * task.rescueReset();
    double alpha =
        1
            + relapse
            + g
                * task.autoFault()
                * (g * helpedStays + g * relapse * task.rescueReset() - 1)
                / cycle;
    double beta =
        (g * (task.assistAdvance() - task.autoAdvance())
                + g * g * (task.autoAdvance() * helpedStays - task.assistAdvance() * aloneStays))
            / (1 - g * aloneStays);
    return new TheoremOne(alpha, beta, task.autoReset() == 0, discount);
  }

  public static boolean holds(List<Task> tasks, double discount) {
    return tasks.stream().allMatch(task -> of(task, discount).passes());
  }

  public boolean passes() {
    return covered && alpha >= -ROUNDING && beta / (1 - discount) >= -1 - ROUNDING;
  }
}
