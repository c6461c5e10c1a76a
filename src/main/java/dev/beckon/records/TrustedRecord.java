package dev.beckon.records;

import java.util.Set;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.avro.util.ClassSecurityValidator;

/**
 * The base of every generated record. Avro instantiates only classes that it is told to trust, and
 * loading this one tells it, so that no user needs a system property.
 */
public abstract class TrustedRecord extends SpecificRecordBase {
  private static final long serialVersionUID = 1;

  static {
    ClassSecurityValidator.setGlobal(
        ClassSecurityValidator.composite(
            ClassSecurityValidator.getGlobal(),
            type ->
                Set.of("dev.beckon.records", "dev.beckon.stored").contains(type.getPackageName())));
  }

  protected TrustedRecord() {}
}
