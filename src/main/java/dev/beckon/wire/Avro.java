package dev.beckon.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.beckon.model.BadInputException;
import dev.beckon.records.RobotState;
import dev.beckon.stored.Batch;
import dev.beckon.stored.Input;
import dev.beckon.stored.Mark;
import dev.beckon.stored.Parked;
import dev.beckon.stored.Recall;
import dev.beckon.stored.StoredAssignment;
import dev.beckon.stored.StoredCandidate;
import dev.beckon.stored.StoredFleet;
import dev.beckon.stored.StoredRobot;
import dev.beckon.stored.StoredShard;
import dev.beckon.stored.StoredStanding;
import dev.beckon.stored.StoredStation;
import dev.beckon.stored.StoredTable;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificRecordBase;

/** Avro's single-object encoding: the bytes C3 01, the schema's fingerprint, and the record. */
public final class Avro {
  private static final int HEADER_BYTES = 10;
  private static final short MAGIC = 0x01C3;

  /** How many symbols an enum may gain before this version's readers fail on it. */
  private static final int SPARE_SYMBOLS = 64;

  private static final Map<String, Type> BY_NAME = new HashMap<>();
  private static final Map<Long, Type> BY_FINGERPRINT = new HashMap<>();

  private static final ThreadLocal<Scratch> SCRATCH = ThreadLocal.withInitial(Scratch::new);
  private static final int READERS_KEPT = 1_000;
  private static final Map<Schema, Reader> NEWER = new ConcurrentHashMap<>();
  private static final Map<List<Schema>, Reader> RESOLVED = new ConcurrentHashMap<>();

  /** Each thread's buffers, kept from one record to the next. */
  private static final class Scratch {
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private final BinaryEncoder encoder = EncoderFactory.get().binaryEncoder(bytes, null);
    private final BinaryDecoder decoder = DecoderFactory.get().binaryDecoder(new byte[0], null);
  }

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Type(Schema schema, byte[] header, Writer writer, Reader reader) {}

  private interface Reader {
    SpecificRecordBase read(BinaryDecoder in) throws IOException;

    static Reader of(Schema writer, Schema reader) {
      var general = new SpecificDatumReader<SpecificRecordBase>(writer, reader);
      return in -> general.read(null, in);
    }
  }

  static {
    Stream.concat(
            Stream.of(Topic.values()).map(Topic::schema),
            Stream.of(
                Batch.getClassSchema(),
                Input.getClassSchema(),
                Mark.getClassSchema(),
                Parked.getClassSchema(),
                Recall.getClassSchema(),
                StoredAssignment.getClassSchema(),
                StoredCandidate.getClassSchema(),
                StoredFleet.getClassSchema(),
                StoredRobot.getClassSchema(),
                StoredShard.getClassSchema(),
                StoredStanding.getClassSchema(),
                StoredStation.getClassSchema(),
                StoredTable.getClassSchema()))
        .forEach(Avro::register);
  }

  private Avro() {}

  private static void register(Schema schema) {
    long fingerprint = SchemaNormalization.parsingFingerprint64(schema);
    byte[] header = little(new byte[HEADER_BYTES]).putShort(MAGIC).putLong(fingerprint).array();
    var type = new Type(schema, header, Writer.of(schema), reader(schema));
    BY_NAME.put(schema.getFullName(), type);
    BY_FINGERPRINT.put(fingerprint, type);
  }

  private static Reader reader(Schema schema) {
    if (schema.equals(RobotState.getClassSchema())) {
      return Heartbeats::read;
    }
    return schema.equals(Input.getClassSchema())
        ? Heartbeats::readInput
        : Reader.of(schema, schema);
  }

  /** The schemas of all that is ever written on its own. */
  static List<Schema> schemas() {
    return BY_NAME.values().stream().map(Type::schema).toList();
  }

  /** The model that makes a schema's generated classes. */
  static SpecificData model(Schema schema) {
    return SpecificData.getForSchema(schema);
  }

  public static byte[] encode(SpecificRecordBase record) {
    return encode(type(record).header(), record);
  }

  /** The record's bytes, after any header. */
  static byte[] encode(byte[] header, SpecificRecordBase record) {
    Scratch scratch = SCRATCH.get();
    try {
      scratch.encoder.flush();
      scratch.bytes.reset();
      scratch.encoder.writeFixed(header);
      type(record).writer().write(record, scratch.encoder);
      scratch.encoder.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return scratch.bytes.toByteArray();
  }

  /** Reads what Beckon itself stored, whichever record that is. */
  public static SpecificRecordBase decode(byte[] bytes) {
    Type type = BY_FINGERPRINT.get(fingerprint(bytes));
    if (type == null) {
      throw new IllegalStateException(
          "a stored record has a schema that this version does not know");
    }
    return read(type.reader(), bytes, HEADER_BYTES, true);
  }

  /**
   * Reads a record of the given schema.
   *
   * @param mayBeNewer whether to take an unknown schema for a later version of this one, which has
   *     more fields at its end, or more symbols at the end of an enum
   */
  static SpecificRecordBase decode(byte[] bytes, Schema expected, boolean mayBeNewer) {
    if (bytes.length < HEADER_BYTES) {
      throw new BadInputException("Avro: the record is cut off inside its 10-byte header");
    }
    Type type = BY_FINGERPRINT.get(fingerprint(bytes));
    if (type == null && mayBeNewer) {
      return decodeNewer(bytes, HEADER_BYTES, expected);
    }
    if (type == null) {
      throw new BadInputException(
          "Avro: the schema fingerprint %s is not that of %s.avsc"
              .formatted(HexFormat.of().formatHex(bytes, 2, HEADER_BYTES), expected.getName()));
    }
    if (!type.schema().getFullName().equals(expected.getFullName())) {
      throw new BadInputException(
          "Avro: this is a %s, and the topic takes %s"
              .formatted(type.schema().getName(), expected.getName()));
    }
    return read(type.reader(), bytes, HEADER_BYTES, true);
  }

  /** Reads a body that was written with this schema, or with a later version of it. */
  static SpecificRecordBase decodeNewer(byte[] bytes, int start, Schema expected) {
    return read(
        NEWER.computeIfAbsent(expected, schema -> Reader.of(grown(schema), schema)),
        bytes,
        start,
        false);
  }

  /** Reads a body that was written with any schema that Avro can resolve to the expected one. */
  static SpecificRecordBase resolve(byte[] bytes, int start, Schema writer, Schema expected) {
    if (RESOLVED.size() > READERS_KEPT) {
      RESOLVED.clear();
    }
    return read(
        RESOLVED.computeIfAbsent(List.of(writer, expected), key -> resolver(writer, expected)),
        bytes,
        start,
        true);
  }

  private static Reader resolver(Schema writer, Schema expected) {
    for (Schema.Field field : expected.getFields()) {
      if (!field.hasDefaultValue()
          && (writer.getType() != Schema.Type.RECORD || writer.getField(field.name()) == null)) {
        throw new BadInputException(
            "schema: the writer's has no field %s, which %s needs"
                .formatted(field.name(), expected.getName()));
      }
    }
    return Reader.of(writer, expected);
  }

  private static Type type(SpecificRecordBase record) {
    return requireNonNull(BY_NAME.get(record.getSchema().getFullName()));
  }

  static boolean starts(byte[] bytes) {
    return bytes.length >= 2 && little(bytes).getShort() == MAGIC;
  }

  private static SpecificRecordBase read(Reader reader, byte[] bytes, int start, boolean whole) {
    BinaryDecoder decoder =
        DecoderFactory.get()
            .binaryDecoder(bytes, start, bytes.length - start, SCRATCH.get().decoder);
    SpecificRecordBase record;
    boolean ended;
    try {
      record = reader.read(decoder);
      ended = decoder.isEnd();
    } catch (IOException | RuntimeException | StackOverflowError e) {
      // Avro reports bad bytes in half a dozen ways, and a writer's schema may nest without end.
      throw new BadInputException("Avro: the record is cut off, or does not follow its schema");
    }
    if (whole && !ended) {
      throw new BadInputException("Avro: there are bytes after the end of the record");
    }
    return record;
  }

  /** The schema with unnamed symbols after those of each enum, which resolve to its default. */
  private static Schema grown(Schema schema) {
    JsonNode json = Json.parse(schema.toString().getBytes(UTF_8));
    for (JsonNode symbols : json.findValues("symbols")) {
      IntStream.range(0, SPARE_SYMBOLS).forEach(i -> ((ArrayNode) symbols).add("_" + i));
    }
    return new Schema.Parser().parse(json.toString());
  }

  private static long fingerprint(byte[] bytes) {
    return little(bytes).getLong(2);
  }

  private static ByteBuffer little(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
