package dev.beckon.files;

import de.siegmar.fastcsv.writer.CsvWriter;
import dev.beckon.model.Observation;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** A log of what robots did. A row holds until that robot's next one. */
public final class LogFile implements AutoCloseable {
  private static final List<String> COLUMNS =
      List.of("time", "robot", "mission", "task", "zone", "state", "helped");

  private final CsvWriter csv;

  private LogFile(Writer out) {
    csv = Table.csv(out).writeRecord(COLUMNS);
  }

  public static LogFile create(Path file) {
    try {
      return new LogFile(Files.newBufferedWriter(file));
    } catch (IOException e) {
      throw TextFiles.refusal(file, e);
    }
  }

  public void write(Observation row) {
    csv.writeRecord(
        Stream.of(
                Instant.ofEpochMilli(row.timeMs()),
                row.robot(),
                row.mission(),
                row.task(),
                row.zone(),
                row.state(),
                row.helped())
            .map(Table::csvCell)
            .toList());
  }

  @Override
  public void close() {
    try {
      csv.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
