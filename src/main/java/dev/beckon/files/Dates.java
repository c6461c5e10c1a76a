package dev.beckon.files;

import static java.util.Objects.requireNonNullElse;

import dev.beckon.model.BadInputException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a log's times, as programs and spreadsheets spell them. One with no offset is taken as UTC.
 */
final class Dates {
  private static final String CLOCK =
      "(?:[T ,]+(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)?\\h*([AP]M)?\\h*(Z|UTC|GMT|[+-]\\d\\d(?::?\\d\\d)?)?)";
  private static final Pattern DATED =
      Pattern.compile(
          "(?:[A-Z]{3,9}, )?(\\d{1,4}|[A-Z]{3,9})([-/. ]) ?(\\d\\d?|[A-Z]{3,9})[-/., ]+(\\d{1,4})"
              + CLOCK,
          Pattern.CASE_INSENSITIVE);
  private static final Pattern NUMBER = Pattern.compile("\\d{1,19}([.,]\\d{1,12})?");
  private static final Pattern COMPACT =
      Pattern.compile("(20\\d\\d)(\\d\\d)(\\d\\d)T?(\\d\\d)(\\d\\d)(\\d\\dZ?)");
  private static final String MONTHS = "janfebmaraprmayjunjulaugsepoctnovdec";
  private static final double SPREADSHEET_DAYS_TO_1970 = 25_569;

  private final BooleanSupplier dayFirst;

  /** Whether numbers are a spreadsheet's days. The first decides for all. */
  private @Nullable Boolean inDays;

  /** The supplier says how to read 1/2/2026. It is asked only if that comes up. */
  Dates(BooleanSupplier dayFirst) {
    this.dayFirst = dayFirst;
  }

  long epochMs(String text) {
    Matcher compact = COMPACT.matcher(text);
    Matcher parts =
        DATED.matcher(compact.matches() ? compact.replaceFirst("$1-$2-$3T$4:$5:$6") : text);
    try {
      if (parts.matches()) {
        return date(parts).atTime(clock(parts)).toInstant(offset(parts.group(10))).toEpochMilli();
      }
    } catch (DateTimeException e) {
      throw refusal(text);
    }
    if (!NUMBER.matcher(text).matches()) {
      throw refusal(text);
    }
    double number = Double.parseDouble(text.replace(',', '.'));
    if (inDays == null) {
      inDays = number > 36_526 && number < 73_051 && !text.matches("\\d+");
    }
    if (inDays) {
      return Math.round((number - SPREADSHEET_DAYS_TO_1970) * 86_400_000);
    }
    // Seconds, milliseconds, microseconds or nanoseconds: only one of them is a time near ours.
    double millis = number * 1000;
    while (millis >= 1e14) {
      millis /= 1000;
    }
    return Math.round(millis);
  }

  private LocalDate date(Matcher parts) {
    String first = parts.group(1);
    int[] numbers = {number(first), number(parts.group(3)), number(parts.group(4))};
    boolean named = Character.isLetter(first.charAt(0));
    if (!named && first.length() == 4) {
      return LocalDate.of(numbers[0], numbers[1], numbers[2]);
    }
    int year = numbers[2] < 100 ? 2000 + numbers[2] : numbers[2];
    boolean byDay =
        !named
            && (Character.isLetter(parts.group(3).charAt(0))
                || parts.group(2).equals(".")
                || dayFirst.getAsBoolean());
    return LocalDate.of(year, numbers[byDay ? 1 : 0], numbers[byDay ? 0 : 1]);
  }

  private static LocalTime clock(Matcher parts) {
    int hour = number(parts.group(5));
    if (parts.group(9) != null) {
      hour = hour % 12 + (parts.group(9).equalsIgnoreCase("PM") ? 12 : 0);
    }
    String nanos = (requireNonNullElse(parts.group(8), "") + "000000000").substring(0, 9);
    return LocalTime.of(
        hour,
        number(parts.group(6)),
        number(requireNonNullElse(parts.group(7), "0")),
        number(nanos));
  }

  private static ZoneOffset offset(@Nullable String text) {
    return text == null || Character.isLetter(text.charAt(0))
        ? ZoneOffset.UTC
        : ZoneOffset.of(text);
  }

  /** A number, or the number of a month's name. */
  private static int number(String text) {
    if (Character.isDigit(text.charAt(0))) {
      return Integer.parseInt(text);
    }
    int at = MONTHS.indexOf(text.substring(0, 3).toLowerCase(Locale.ROOT));
    return at % 3 == 0 ? at / 3 + 1 : 0;
  }

  private static BadInputException refusal(String text) {
    return new BadInputException(
        "time: "
            + BadInputException.quote(text)
            + " is not a date with a time, such as 2026-05-01T12:00:00Z");
  }
}
