package org.feedpilot.connectors.opcua;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import org.feedpilot.connectors.Lease;

/**
 * Writes single elements of arrays. A server that ignores index ranges would replace the whole
 * array by the one element, so a range is only written where a read shows that it is understood.
 * Elsewhere the array is read, changed and written back.
 */
final class ElementWriter {
  private ElementWriter() {}

  static WriteValue write(NodeId node, int index, Object value) {
    Object array = Array.newInstance(value.getClass(), 1);
    Array.set(array, 0, value);
    return new WriteValue(
        node,
        AttributeId.Value.uid(),
        String.valueOf(index),
        DataValue.valueOnly(new Variant(array)));
  }

  /**
   * Sends whole values in one call, and then each element. The results are in the order of the
   * writes.
   */
  static List<StatusCode> send(OpcUaSession session, List<WriteValue> writes, Lease lease)
      throws OpcUaException {
    var whole =
        session
            .write(writes.stream().filter(write -> write.getIndexRange() == null).toList(), lease)
            .iterator();
    var results = new ArrayList<StatusCode>();
    for (WriteValue write : writes) {
      results.add(
          write.getIndexRange() == null ? whole.next() : sendElement(session, write, lease));
    }
    return results;
  }

  private static StatusCode sendElement(OpcUaSession session, WriteValue write, Lease lease)
      throws OpcUaException {
    NodeId node = write.getNodeId();
    var range =
        new ReadValueId(
            node, AttributeId.Value.uid(), write.getIndexRange(), QualifiedName.NULL_VALUE);
    int index = Integer.parseInt(write.getIndexRange());
    if (session.read(List.of(range)).get(0).value().value() instanceof Object[] part
        && part.length == 1) {
      StatusCode result = session.write(List.of(write), lease).get(0);
      if (result.value() != StatusCodes.Bad_WriteNotSupported
          && result.value() != StatusCodes.Bad_IndexRangeInvalid) {
        return result;
      }
    }
    DataValue held = session.value(node);
    if (!held.statusCode().isGood()) {
      return new StatusCode(StatusCodes.Bad_NoData);
    }
    if (!(held.value().value() instanceof Object[] array
        && write.getValue().value().value() instanceof Object[] element
        && array.getClass() == element.getClass())) {
      return new StatusCode(StatusCodes.Bad_TypeMismatch);
    }
    if (index >= array.length) {
      return new StatusCode(StatusCodes.Bad_IndexRangeNoData);
    }
    array[index] = element[0];
    var changed =
        new WriteValue(
            node, AttributeId.Value.uid(), null, DataValue.valueOnly(new Variant(array)));
    return session.write(List.of(changed), lease).get(0);
  }
}
