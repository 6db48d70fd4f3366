package org.feedpilot.engine.importer.table;

import java.nio.charset.Charset;
import java.time.ZoneId;
import java.util.Optional;

/** What a user has said about how their files are written. The rest is read from each file. */
public record Dialect(
    Optional<Charset> encoding,
    Optional<Character> separator,
    Optional<Decimal> decimal,
    Optional<DateOrder> dates,
    Optional<ZoneId> zone) {

  public static final Dialect UNKNOWN =
      new Dialect(
          Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty());
}
