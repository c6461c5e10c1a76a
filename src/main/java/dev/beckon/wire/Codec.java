package dev.beckon.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.beckon.model.BadInputException;
import dev.beckon.model.Limits;
import dev.beckon.records.Command;
import org.apache.avro.specific.SpecificRecord;

/** Turns records into a topic's bytes, and back. Reading takes any encoding, record by record. */
public final class Codec {
  /** How records are written. */
  public enum Encoding {
    AVRO,
    JSON
  }

  private final Encoding output;

  public Codec(Encoding output) {
    this.output = output;
  }

  public byte[] encode(Topic topic, SpecificRecord record) {
    return output == Encoding.JSON || topic == Topic.REJECTED
        ? Json.tree(record).toString().getBytes(UTF_8)
        : Avro.encode(record);
  }

  /** Reads a record. An input is held to the limits; an output may be from a later Beckon. */
  public SpecificRecord decode(Topic topic, byte[] bytes) {
    if (topic.isInput()) {
      Limits.check("record size, in bytes", bytes.length, Limits.RECORD_BYTES);
    }
    if (Avro.starts(bytes)) {
      return Avro.decode(bytes, topic.schema(), !topic.isInput());
    }
    if (bytes.length == 0) {
      throw new BadInputException("the record is empty");
    }
    if (bytes[0] == 0 || bytes[0] == 1) {
      throw new BadInputException("the record starts like Confluent framing, which is not read");
    }
    if ("{[ \t\r\n\u00ef".indexOf(bytes[0] & 0xff) < 0) {
      throw new BadInputException(
          "the record starts with the byte %02x, so it is neither a JSON object nor single-object Avro"
              .formatted(bytes[0]));
    }
    return Json.decode(Json.parse(bytes), topic.schema(), !topic.isInput());
  }

  public Command command(byte[] bytes) {
    return (Command) decode(Topic.COMMANDS, bytes);
  }
}
