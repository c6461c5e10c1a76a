package dev.beckon.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.beckon.model.BadInputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;

/** Opens text files in whichever encoding they were saved. */
public final class TextFiles {
  private static final Charset WINDOWS = Charset.forName("windows-1252");
  private static final int BUFFER = 1 << 16;

  private TextFiles() {}

  /** Reads UTF-8, UTF-16 or Windows-1252, without the byte order mark. */
  public static BufferedReader open(Path file) throws IOException {
    var in = new java.io.PushbackInputStream(Files.newInputStream(file), 4);
    try {
      byte[] start = in.readNBytes(4);
      in.unread(start);
      String hex = HexFormat.of().formatHex(start);
      if (hex.equals("504b0304") || hex.equals("d0cf11e0") || hex.startsWith("1f8b")) {
        throw new BadInputException(file + ": is a workbook or an archive; save it as plain text");
      }
      var reader = new BufferedReader(decode(in, hex), BUFFER);
      reader.mark(1);
      if (reader.read() != '\uFEFF') {
        reader.reset();
      }
      return reader;
    } catch (IOException | BadInputException e) {
      in.close();
      throw e;
    }
  }

  /** Reads a file of settings, in Java's properties syntax. */
  public static Map<String, String> properties(Path file) {
    var properties = new Properties();
    try (Reader reader = open(file)) {
      properties.load(reader);
    } catch (IOException e) {
      throw refusal(file, e);
    } catch (BadInputException e) {
      throw e;
    } catch (IllegalArgumentException e) {
      throw new BadInputException(file + ": has a malformed \\u escape; double each backslash");
    }
    var settings = new TreeMap<String, String>();
    properties.forEach((key, value) -> settings.put(key.toString(), value.toString().strip()));
    return settings;
  }

  public static void write(Path file, String text) {
    try {
      Files.writeString(file, text);
    } catch (IOException e) {
      throw refusal(file, e);
    }
  }

  public static void createFolder(Path folder) {
    try {
      Files.createDirectories(folder);
    } catch (IOException e) {
      throw refusal(folder, e);
    }
  }

  /** One line on why a file could not be read or written. */
  public static BadInputException refusal(Path file, IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return new BadInputException(file + ": no such file or folder");
    }
    if (cause instanceof AccessDeniedException) {
      return new BadInputException(file + ": permission denied");
    }
    if (cause instanceof FileAlreadyExistsException) {
      return new BadInputException(file + ": is a file, not a folder");
    }
    return new BadInputException(
        file + ": " + (Files.isDirectory(file) ? "is a folder, not a file" : cause.getMessage()));
  }

  private static Reader decode(InputStream in, String start) {
    if (start.matches("fffe.*|..00..00")) {
      return new InputStreamReader(in, StandardCharsets.UTF_16LE);
    }
    if (start.matches("feff.*|00..00..")) {
      return new InputStreamReader(in, StandardCharsets.UTF_16BE);
    }
    return new InputStreamReader(in, new Utf8OrWindows());
  }

  /** Decides byte by byte, since the first one that is not UTF-8 may be millions of rows in. */
  private static final class Utf8OrWindows extends CharsetDecoder {
    private final CharsetDecoder utf8 = UTF_8.newDecoder();

    Utf8OrWindows() {
      super(UTF_8, 1, 1);
      // Reached only by a last byte that might have begun a longer character.
      onMalformedInput(java.nio.charset.CodingErrorAction.REPLACE);
    }

    @Override
    protected CoderResult decodeLoop(ByteBuffer in, CharBuffer out) {
      CoderResult result = utf8.decode(in, out, false);
      while (result.isError()) {
        if (!out.hasRemaining()) {
          return CoderResult.OVERFLOW;
        }
        out.put(new String(new byte[] {in.get()}, WINDOWS));
        result = utf8.decode(in, out, false);
      }
      return result;
    }
  }
}
