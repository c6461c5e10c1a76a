package dev.beckon.files;

import dev.beckon.model.BadInputException;
import dev.beckon.model.Field;
import dev.beckon.model.Text;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One row of a CSV file, read by column name. An absent column reads as an empty cell. */
final class Row {
  private static final Set<String> NO_NUMBER = Set.of("na", "n/a", "#n/a", "null", "none", "-");
  private static final Pattern PADDING =
      Pattern.compile("^[\\h\\v\uFEFF]++|(?<![\\h\\v])[\\h\\v]++$");

  private final long line;
  private final List<String> cells;
  private final Header header;
  private final Numbers numbers;

  Row(long line, List<String> cells, Header header, Numbers numbers) {
    this.line = line;
    this.cells = cells;
    this.header = header;
    this.numbers = numbers;
  }

  long line() {
    return line;
  }

  @Nullable String text(String column) {
    int position = header.position(column);
    String cell = position < 0 || position >= cells.size() ? "" : cells.get(position);
    return cell.isEmpty() ? null : Table.unguard(cell);
  }

  String required(String column) {
    String text = text(column);
    if (text == null) {
      throw new BadInputException(column + ": is empty");
    }
    return text;
  }

  @Nullable Double number(String column) {
    String text = text(column);
    if (text == null || NO_NUMBER.contains(text.toLowerCase(Locale.ROOT))) {
      return null;
    }
    try {
      return numbers.parse(text, header.cells().get(header.position(column)).contains("%"));
    } catch (BadInputException e) {
      throw new BadInputException(column + ": " + e.getMessage());
    }
  }

  /** A whole number from 1. */
  @Nullable Integer ordinal(String column) {
    Double value = number(column);
    if (value == null) {
      return null;
    }
    if (value < 1 || value != value.intValue()) {
      throw new BadInputException(
          column + ": " + Text.number(value) + " is not a whole number from 1");
    }
    return value.intValue();
  }

  /** The model's fields that this row fills in. */
  Map<Field, Double> fields() {
    var fields = new EnumMap<Field, Double>(Field.class);
    for (Field field : Field.ALL) {
      Double value = number(field.label());
      if (value != null) {
        fields.put(field, value);
      }
    }
    return fields;
  }

  /** A cell without the spaces around it. */
  static String trim(String cell) {
    if (cell.isEmpty() || (visible(cell.charAt(0)) && visible(cell.charAt(cell.length() - 1)))) {
      return cell;
    }
    return PADDING.matcher(cell).replaceAll("");
  }

  private static boolean visible(char c) {
    return c > ' ' && c < 127;
  }
}
