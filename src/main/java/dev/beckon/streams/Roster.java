package dev.beckon.streams;

import static java.util.Objects.requireNonNull;

import dev.beckon.records.RobotState;
import dev.beckon.stored.Batch;
import dev.beckon.stored.Input;
import dev.beckon.stored.StoredRobot;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * One track shard's robots, in memory and in the store.
 *
 * <p>Most reports change only a robot's stamp. Storing the robot for that would cost more than all
 * else, so such reports are stored together, as a page of a journal. A page is dropped once it is
 * old, after storing those of its robots that have not been stored since.
 */
final class Roster {
  private static final int JOURNAL_REPORTS_PER_ROBOT = 8;
  private static final long JOURNAL_MS = 60_000;

  private static final class Entry {
    private final StoredRobot robot;

    /** The page that was open when the robot was last stored. It holds all earlier ones' news. */
    private long storedAtPage = -1;

    private boolean dropped;

    Entry(StoredRobot robot) {
      this.robot = robot;
    }
  }

  private record Page(long number, long timeMs, List<Entry> robots) {}

  private final Shelf<StoredRobot> robots;
  private final Shelf<Batch> journal;
  private final Map<String, Map<String, Entry>> fleets = new HashMap<>();
  private final Deque<Page> pages = new ArrayDeque<>();
  private final List<Entry> noted = new ArrayList<>();
  private final List<ByteBuffer> reports = new ArrayList<>();
  private long openPage;
  private long journalled;
  private long size;

  Roster(KeyValueStore<String, byte[]> store) {
    robots = new Shelf<>(store, StoredRobot.class);
    journal = new Shelf<>(store, Batch.class);
    robots.forEach((ids, robot) -> add(robot));
  }

  /** Hands over the reports that an earlier life left in the journal, and empties it. */
  void replay(BiConsumer<StoredRobot, Input> reader) {
    var left = new TreeMap<Long, Batch>();
    journal.forEach((ids, batch) -> left.put(Long.valueOf(ids.get(0)), batch));
    openPage = left.isEmpty() ? 0 : left.lastKey() + 1;
    left.forEach(
        (number, batch) -> {
          var touched = new ArrayList<Entry>();
          Batches.unpack(
              batch,
              (record, bytes) -> {
                var report = (RobotState) ((Input) record).getBody();
                Entry entry = entry(report.getFleet(), report.getRobot());
                if (entry != null) {
                  reader.accept(entry.robot, (Input) record);
                  touched.add(entry);
                }
              });
          keep(new Page(number, 0, touched));
        });
  }

  @Nullable StoredRobot get(String fleet, String robot) {
    Entry entry = entry(fleet, robot);
    return entry == null ? null : entry.robot;
  }

  Set<String> fleets() {
    return fleets.keySet();
  }

  Set<String> robotsOf(String fleet) {
    return fleets.getOrDefault(fleet, Map.of()).keySet();
  }

  void add(StoredRobot robot) {
    fleets
        .computeIfAbsent(robot.getFleet(), fleet -> new HashMap<>())
        .put(robot.getRobot(), new Entry(robot));
    size++;
  }

  void save(StoredRobot robot) {
    save(entry(robot));
  }

  private void save(Entry entry) {
    entry.storedAtPage = openPage;
    robots.put(entry.robot, entry.robot.getFleet(), entry.robot.getRobot());
  }

  /** Keeps a report that has changed nothing but what a replay of it would change again. */
  void note(StoredRobot robot, ByteBuffer input) {
    noted.add(entry(robot));
    reports.add(input);
  }

  void drop(StoredRobot robot) {
    entry(robot).dropped = true;
    robots.put(null, robot.getFleet(), robot.getRobot());
    fleets.computeIfPresent(
        robot.getFleet(),
        (fleet, all) -> all.remove(robot.getRobot()) != null && all.isEmpty() ? null : all);
    size--;
  }

  /** Stores the open page, and drops a few old ones. It must follow the notes before a commit. */
  void flush(long nowMs) {
    if (!noted.isEmpty()) {
      journal.put(new Batch(reports), Long.toString(openPage));
      keep(new Page(openPage++, nowMs, List.copyOf(noted)));
      noted.clear();
      reports.clear();
    }
    for (int i = 0; i < 3 && !pages.isEmpty(); i++) {
      if (journalled > JOURNAL_REPORTS_PER_ROBOT * size
          || nowMs - pages.element().timeMs() > JOURNAL_MS) {
        retire(pages.remove());
      }
    }
  }

  private void keep(Page page) {
    pages.add(page);
    journalled += page.robots().size();
  }

  private void retire(Page page) {
    for (Entry entry : page.robots()) {
      if (entry.storedAtPage <= page.number() && !entry.dropped) {
        save(entry);
      }
    }
    journal.put(null, Long.toString(page.number()));
    journalled -= page.robots().size();
  }

  private Entry entry(StoredRobot robot) {
    return requireNonNull(entry(robot.getFleet(), robot.getRobot()));
  }

  private @Nullable Entry entry(String fleet, String robot) {
    return fleets.getOrDefault(fleet, Map.of()).get(robot);
  }
}
