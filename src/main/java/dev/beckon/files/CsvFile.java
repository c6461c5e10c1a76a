package dev.beckon.files;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.beckon.model.BadInputException;
import dev.beckon.model.Text;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.CharBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Streams the rows of a CSV file, after finding its delimiter and its header in the first lines.
 */
final class CsvFile {
  private static final int SAMPLE_CHARACTERS = 1 << 16;
  private static final int TITLE_ROWS = 30;
  private static final int CELL_CHARACTERS = 1 << 17;

  /** Nothing, or the mark with which old programs end a file. */
  private static final Set<String> BLANK = Set.of("", "\u001a");

  private CsvFile() {}

  private record Layout(char delimiter, long headerLine, Header header, Numbers numbers) {}

  /** Hands over each row that is not empty. What the reader refuses gets its file and line. */
  static void read(Path file, List<String> known, List<String> required, Consumer<Row> reader) {
    long line = 1;
    try (BufferedReader text = TextFiles.open(file)) {
      Layout layout = layout(file, sample(text), known);
      line = layout.headerLine();
      try {
        layout.header().check(required);
        for (CsvRecord record : parse(text, layout.delimiter())) {
          line = record.getStartingLineNumber();
          List<String> cells = cells(record);
          if (line > layout.headerLine() && isData(cells, layout.header().cells())) {
            reader.accept(new Row(line, cells, layout.header(), layout.numbers()));
          }
        }
      } catch (BadInputException e) {
        throw new BadInputException(place(file, line) + ", " + e.getMessage());
      }
    } catch (CsvParseException e) {
      throw new BadInputException(
          "%s, after line %d: a quote is out of place, or a cell is past the limit of %s characters"
              .formatted(file, line, Text.count(CELL_CHARACTERS)));
    } catch (IOException e) {
      throw TextFiles.refusal(file, e);
    } catch (UncheckedIOException e) {
      throw TextFiles.refusal(file, requireNonNull(e.getCause()));
    }
  }

  static String place(Path file, long line) {
    return file + " line " + line;
  }

  private static boolean isData(List<String> cells, List<String> header) {
    if (cells.size() > header.size()) {
      throw new BadInputException(
          "cell %d: %s lies beyond the header's %d columns; quote cells that hold the delimiter"
              .formatted(
                  cells.size(),
                  BadInputException.quote(cells.get(cells.size() - 1)),
                  header.size()));
    }
    return !cells.isEmpty() && !cells.equals(header);
  }

  /** The trimmed cells, up to the last that is not empty. */
  private static List<String> cells(CsvRecord record) {
    var cells = new ArrayList<>(record.getFields());
    cells.replaceAll(Row::trim);
    while (!cells.isEmpty() && BLANK.contains(cells.get(cells.size() - 1))) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  private static String sample(BufferedReader text) throws IOException {
    text.mark(SAMPLE_CHARACTERS + 1);
    var sample = CharBuffer.allocate(SAMPLE_CHARACTERS);
    int read = 0;
    while (sample.hasRemaining() && read >= 0) {
      read = text.read(sample);
    }
    text.reset();
    return sample.flip().toString();
  }

  /** The delimiter and the row that show the most known columns. */
  private static Layout layout(Path file, String sample, List<String> known) {
    Layout best = null;
    for (char delimiter : new char[] {',', ';', '\t', '|'}) {
      List<CsvRecord> records = readable(sample, delimiter);
      for (CsvRecord record : records.subList(0, Math.min(TITLE_ROWS, records.size()))) {
        var header = new Header(cells(record), known);
        if (header.likeness() > (best == null ? 0 : best.header().likeness())) {
          int[] columns = known.stream().mapToInt(header::position).toArray();
          Stream<String> values = records.stream().flatMap(row -> numeric(row, columns, known));
          best =
              new Layout(
                  delimiter,
                  record.getStartingLineNumber(),
                  header,
                  Numbers.seenIn(values, delimiter));
        }
      }
    }
    if (best == null) {
      throw new BadInputException(
          file
              + (sample.isBlank() ? ": is empty" : ": has no header")
              + "; expected a row that names columns such as "
              + String.join(", ", known.subList(0, 3)));
    }
    return best;
  }

  /** The rows before the first that is malformed, as with a wrong delimiter or at the cut. */
  private static List<CsvRecord> readable(String sample, char delimiter) {
    var records = new ArrayList<CsvRecord>();
    try {
      parse(new StringReader(sample), delimiter).forEach(records::add);
      return records;
    } catch (CsvParseException e) {
      return records;
    }
  }

  /** The cells of known columns, but for the ids, which may look like numbers by chance. */
  private static Stream<String> numeric(CsvRecord row, int[] columns, List<String> known) {
    return IntStream.range(0, columns.length)
        .filter(i -> !Set.of("robot", "mission", "zone").contains(known.get(i)))
        .filter(i -> columns[i] >= 0 && columns[i] < row.getFieldCount())
        .mapToObj(i -> Row.trim(row.getField(columns[i])));
  }

  private static CsvReader<CsvRecord> parse(Reader text, char delimiter) {
    return CsvReader.builder()
        .fieldSeparator(delimiter)
        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
        .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
        .trimWhitespacesAroundQuotes(true)
        .allowUnclosedQuote(false)
        .maxBufferSize(CELL_CHARACTERS)
        .ofCsvRecord(text);
  }
}
