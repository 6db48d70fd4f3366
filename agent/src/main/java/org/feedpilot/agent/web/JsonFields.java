package org.feedpilot.agent.web;

import io.javalin.http.ContentType;
import io.javalin.http.Context;
import java.util.AbstractMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.engine.document.Json;
import org.jspecify.annotations.Nullable;

/** A JSON object of the API. What is absent or not finite is null, and an enum is in lower case. */
public final class JsonFields extends AbstractMap<String, @Nullable Object> {
  private final Map<String, @Nullable Object> values = new LinkedHashMap<>();

  public JsonFields with(String key, @Nullable Object value) {
    Object plain = value instanceof Optional<?> optional ? optional.orElse(null) : value;
    values.put(key, plain instanceof Enum<?> constant ? JsonValues.label(constant) : plain);
    return this;
  }

  public void sendTo(Context request) {
    request.contentType(ContentType.APPLICATION_JSON).result(Json.line(this) + "\n");
  }

  @Override
  public Set<Map.Entry<String, @Nullable Object>> entrySet() {
    return values.entrySet();
  }
}
