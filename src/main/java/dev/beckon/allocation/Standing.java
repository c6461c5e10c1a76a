package dev.beckon.allocation;

/**
 * What the allocator has concluded about a robot.
 *
 * @param silent whether it has been called silent; it stays so, through restarts, until it speaks
 */
public record Standing(boolean silent) {
  static final Standing NONE = new Standing(false);

  Standing withSilent(boolean value) {
    return new Standing(value);
  }
}
