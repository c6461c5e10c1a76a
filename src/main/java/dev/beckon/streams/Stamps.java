package dev.beckon.streams;

import dev.beckon.model.Stamp;
import dev.beckon.stored.Input;
import dev.beckon.stored.StoredStamp;
import org.jspecify.annotations.Nullable;

/** Converts stamps to and from their stored form. */
final class Stamps {
  private Stamps() {}

  static Stamp of(StoredStamp stamp) {
    return new Stamp(
        stamp.getAppendMs(), stamp.getSentMs(), stamp.getPartition(), stamp.getOffset());
  }

  static StoredStamp stored(Stamp stamp) {
    return new StoredStamp(stamp.appendMs(), stamp.sentMs(), stamp.partition(), stamp.offset());
  }

  /** Whether a record is later than another, which may not exist. */
  static boolean supersedes(StoredStamp stamp, @Nullable StoredStamp other) {
    return other == null || of(stamp).supersedes(of(other));
  }

  /**
   * When a record's sender was last known to be there, on Beckon's clock. It came after the last
   * mark and before now, whatever the broker's clock says; but marks overtake a record that is
   * parked.
   */
  static long heardMs(Input input, long markMs, long nowMs) {
    return Math.max(
        input.getParked() ? 0 : markMs, Math.min(input.getStamp().getAppendMs(), nowMs));
  }
}
