package dev.beckon.files;

import dev.beckon.model.BadInputException;
import dev.beckon.model.Text;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Finds known columns in a header row, in any case, order or spacing. */
final class Header {
  private static final Pattern NOISE = Pattern.compile("\\(.*\\)|\\[.*]|[^\\p{L}\\p{N}]");

  private final List<String> cells;
  private final List<String> known;
  private final Map<String, Integer> positions = new HashMap<>();

  Header(List<String> cells, List<String> known) {
    this.cells = cells;
    this.known = known;
    List<String> plain = cells.stream().map(Header::plain).toList();
    for (String column : known) {
      if (plain.contains(plain(column))) {
        positions.put(column, plain.indexOf(plain(column)));
      }
    }
  }

  /** How many cells are known columns, or nearly so. */
  long likeness() {
    return positions.size() + cells.stream().filter(cell -> meant(cell).isPresent()).count();
  }

  List<String> cells() {
    return cells;
  }

  /** The column's place, or -1. */
  int position(String column) {
    return positions.getOrDefault(column, -1);
  }

  /** Refuses a header that would be misread. */
  void check(List<String> required) {
    var seen = new HashSet<String>();
    for (String cell : cells) {
      String name = plain(cell);
      if (!seen.add(name) && known.stream().map(Header::plain).anyMatch(name::equals)) {
        throw new BadInputException("column " + BadInputException.quote(cell) + ": appears twice");
      }
      Optional<String> meant = meant(cell);
      if (meant.isPresent()) {
        throw new BadInputException(
            "column %s: is nearly %s; correct it, or give it a name of its own"
                .formatted(BadInputException.quote(cell), meant.get()));
      }
    }
    for (String column : required) {
      if (!positions.containsKey(column)) {
        throw new BadInputException(column + ": the header has no such column");
      }
    }
  }

  /** The missing column that an unknown cell is probably a slip for. */
  private Optional<String> meant(String cell) {
    String name = plain(cell);
    if (known.stream().map(Header::plain).anyMatch(name::equals)) {
      return Optional.empty();
    }
    return known.stream()
        .filter(column -> !positions.containsKey(column) && near(name, plain(column)))
        .findFirst();
  }

  private static boolean near(String name, String column) {
    int slips = column.length() < 4 ? 0 : column.length() < 8 ? 1 : 2;
    return new LevenshteinDistance(slips).apply(name, column) >= 0
        || (name.length() == column.length() && sorted(name).equals(sorted(column)))
        || name.matches(column + "(id|name|no|number)");
  }

  private static List<Integer> sorted(String name) {
    return name.chars().sorted().boxed().toList();
  }

  private static String plain(String cell) {
    return NOISE.matcher(Text.cut(cell, 80)).replaceAll("").toLowerCase(Locale.ROOT);
  }
}
