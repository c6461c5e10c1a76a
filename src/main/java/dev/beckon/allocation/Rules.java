package dev.beckon.allocation;

import java.time.Duration;

/**
 * The allocator's settings.
 *
 * @param step the time that the model's chances and costs are for
 */
public record Rules(Policy policy, Duration step, Presence presence) {

  /** How long a robot or a station may go unheard before it is silent, and before it is dropped. */
  public record Presence(Duration robotTimeout, Duration stationTimeout, Duration forget) {}
}
