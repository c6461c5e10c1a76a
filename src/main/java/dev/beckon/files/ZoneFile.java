package dev.beckon.files;

import dev.beckon.model.BadInputException;
import dev.beckon.model.Field;
import dev.beckon.model.Ids;
import dev.beckon.model.Task;
import dev.beckon.model.Zones;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A zones file: a row for each zone, with the model's fields. */
public final class ZoneFile {
  private ZoneFile() {}

  /**
   * Reads the file whole.
   *
   * @param stepMs the step that a zone's chances are for, where the file says
   */
  public record Contents(Zones zones, Map<String, Integer> stepMs) {}

  public static Contents read(Path file) {
    var zones = new LinkedHashMap<String, Task>();
    var lines = new HashMap<String, Long>();
    var steps = new HashMap<String, Integer>();
    CsvFile.read(
        file,
        withFields("zone", "stepMs"),
        List.of("zone", "autoAdvance", "autoFault", "assistAdvance"),
        row -> {
          String zone = Ids.check("zone", row.required("zone"));
          Long first = lines.putIfAbsent(zone, row.line());
          if (first != null) {
            throw new BadInputException(
                "zone: " + BadInputException.quote(zone) + " is already on line " + first);
          }
          zones.put(zone, Task.of(row.fields()));
          Integer stepMs = row.ordinal("stepMs");
          if (stepMs != null) {
            steps.put(zone, stepMs);
          }
        });
    if (zones.isEmpty()) {
      throw new BadInputException(file + ": has a header but no zones");
    }
    return new Contents(new Zones(zones), steps);
  }

  static List<String> withFields(String... columns) {
    return Stream.concat(Stream.of(columns), Field.ALL.stream().map(Field::label)).toList();
  }
}
