package dev.beckon.wire;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.io.Encoder;
import org.apache.avro.specific.SpecificRecordBase;

/**
 * Writes values of one schema. Avro's own writer asks the schema about every value, and takes twice
 * as long; this asks once. The bytes are the same.
 */
interface Writer {
  void write(Object value, Encoder out) throws IOException;

  static Writer of(Schema schema) {
    return switch (schema.getType()) {
      case RECORD -> record(schema);
      case UNION -> union(schema);
      case ARRAY -> array(of(schema.getElementType()));
      case MAP -> map(of(schema.getValueType()));
      case ENUM -> (value, out) -> out.writeEnum(schema.getEnumOrdinal(value.toString()));
      case STRING -> (value, out) -> out.writeString((String) value);
      case BYTES -> (value, out) -> out.writeBytes((ByteBuffer) value);
      case INT -> (value, out) -> out.writeInt((Integer) value);
      case LONG ->
          (value, out) ->
              out.writeLong(value instanceof Instant time ? time.toEpochMilli() : (Long) value);
      case DOUBLE -> (value, out) -> out.writeDouble((Double) value);
      case BOOLEAN -> (value, out) -> out.writeBoolean((Boolean) value);
      case NULL -> (value, out) -> out.writeNull();
      default -> throw new IllegalStateException("no schema uses " + schema.getType());
    };
  }

  private static Writer record(Schema schema) {
    Writer[] fields =
        schema.getFields().stream().map(field -> of(field.schema())).toArray(Writer[]::new);
    var optional = new boolean[fields.length];
    schema.getFields().forEach(field -> optional[field.pos()] = field.schema().isNullable());
    return (value, out) -> {
      var record = (SpecificRecordBase) value;
      for (int i = 0; i < fields.length; i++) {
        Object field = record.get(i);
        // Most fields are absent, and the null of a union is its first branch.
        if (field == null && optional[i]) {
          out.writeIndex(0);
        } else {
          fields[i].write(field, out);
        }
      }
    };
  }

  /** A union is null and one type, or else of records. */
  private static Writer union(Schema schema) {
    Writer[] branches = schema.getTypes().stream().map(Writer::of).toArray(Writer[]::new);
    boolean optional = schema.isNullable();
    return (value, out) -> {
      int branch =
          optional
              ? (value == null ? 0 : 1)
              : schema.getIndexNamed(((SpecificRecordBase) value).getSchema().getFullName());
      out.writeIndex(branch);
      branches[branch].write(value, out);
    };
  }

  private static Writer array(Writer items) {
    return (value, out) -> {
      out.setItemCount(((List<?>) value).size());
      for (Object item : (List<?>) value) {
        items.write(item, out);
      }
      out.writeArrayEnd();
    };
  }

  private static Writer map(Writer values) {
    return (value, out) -> {
      out.setItemCount(((Map<?, ?>) value).size());
      for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
        out.writeString((String) entry.getKey());
        values.write(entry.getValue(), out);
      }
      out.writeMapEnd();
    };
  }
}
