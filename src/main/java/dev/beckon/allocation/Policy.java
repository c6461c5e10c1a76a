package dev.beckon.allocation;

import java.util.Locale;

/** How robots are put in order. */
public enum Policy {
  /** The paper's: the highest positive indices, whoever must be dropped for them. */
  WHITTLE;

  /** Its name in options and rankings. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
