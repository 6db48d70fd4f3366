package org.feedpilot.connectors.opcua;

import java.util.List;
import java.util.function.Consumer;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;

/** One reactor's part of a Write call, and what takes the server's results for it. */
record WriteGroup(List<WriteValue> values, Consumer<List<StatusCode>> answered) {
  static final WriteGroup NONE = new WriteGroup(List.of(), results -> {});
}
