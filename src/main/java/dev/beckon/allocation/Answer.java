package dev.beckon.allocation;

import org.jspecify.annotations.Nullable;

/**
 * What a station has said to an assignment. Repeats change nothing.
 *
 * @param ending the first end that it asked for
 */
public record Answer(@Nullable Long acceptedMs, @Nullable Cause ending, long endingMs) {
  public static final Answer NONE = new Answer(null, null, 0);

  /** An operator's reply. */
  public enum Word {
    ACCEPT,
    DECLINE,
    DONE,
    ESCALATE
  }

  Answer and(Word word, long atMs) {
    return switch (word) {
      case ACCEPT -> acceptedMs == null ? new Answer(atMs, ending, endingMs) : this;
      case DECLINE -> ending(Cause.DECLINED, atMs);
      case DONE -> ending(Cause.DONE, atMs);
      case ESCALATE -> ending(Cause.ESCALATED, atMs);
    };
  }

  private Answer ending(Cause cause, long atMs) {
    return ending == null ? new Answer(acceptedMs, cause, atMs) : this;
  }
}
