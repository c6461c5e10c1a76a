package dev.beckon.cli;

import dev.beckon.files.Table;
import java.io.PrintWriter;
import picocli.CommandLine.Option;

/** How a table is printed. */
final class FormatOption {
  @Option(
      names = "--format",
      paramLabel = "FORM",
      defaultValue = "table",
      description = "table, csv or json.")
  Table.Format format;

  void print(Table table, PrintWriter out) {
    table.print(format, out);
  }
}
