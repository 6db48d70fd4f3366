package org.feedpilot.connectors.opcua;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.ubyte;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.ulong;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.ushort;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.OptionalInt;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import org.feedpilot.connectors.PlantText;
import org.feedpilot.connectors.opcua.ReactorTags.SetpointTag;

/** A tag as one session resolved it, and the encoding of numbers in its data type. */
record ResolvedTag(Tag tag, NodeId node, OpcUaDataType type, boolean readable, boolean writable) {
  /** The most that rounding to a whole number may change a setpoint, as a share of its range. */
  private static final double MAX_ROUNDING_ERROR = 0.02;

  /** The value of a setpoint in this variable's type, still inside the action's range. */
  Number setpoint(SetpointTag output, double value) throws OpcUaException {
    if (!Double.isFinite(value)) {
      throw tag.error("was not written, because " + value + " is no number.");
    }
    if (value == 0) {
      return stop(output);
    }
    Number raw = stoppable(output).number(tag.toServer(value));
    if (!isWhole()) {
      return raw;
    }
    double span = output.max() - output.min();
    double slack = 1e-9 * span;
    double rounded = tag.toProcess(raw.doubleValue());
    if (rounded > Math.max(value, output.max()) + slack
        || rounded < Math.min(value, output.min()) - slack) {
      raw = number(raw.doubleValue() + Math.signum((value - rounded) / tag.scale()));
      rounded = tag.toProcess(raw.doubleValue());
    }
    if (Math.abs(rounded - value) > MAX_ROUNDING_ERROR * span) {
      throw tag.error(
          "holds whole numbers, which would turn %s into %s. Set its scale: to what one count is worth."
              .formatted(PlantText.number(value), PlantText.number(rounded)));
    }
    return raw;
  }

  /** This variable, unless it could start an action and not stop it. */
  ResolvedTag stoppable(SetpointTag output) throws OpcUaException {
    if (output.min() <= 0 && output.max() >= 0) {
      stop(output);
    }
    return this;
  }

  /** Zero in this variable's type, or else the nearest value on the side of off. */
  Number stop(SetpointTag output) throws OpcUaException {
    number(0); // A type that is not numeric has its own message.
    double exact = tag.toServer(0);
    if (!Double.isFinite(exact)) {
      throw unstoppable(exact);
    }
    // Without the division's rounding error, 4 mA is written as 4.
    exact = new BigDecimal(exact, new MathContext(14)).doubleValue();
    double raw = isWhole() ? Math.rint(exact) : type == OpcUaDataType.Float ? (float) exact : exact;
    if (output.min() < 0) {
      // The action runs in reverse too, so neither side of zero is off.
      if (isWhole() && tag.toProcess(raw) != 0) {
        throw unstoppable(exact);
      }
    } else if (tag.toProcess(raw) > 0) {
      double step =
          isWhole() ? 1 : type == OpcUaDataType.Float ? Math.ulp((float) raw) : Math.ulp(raw);
      raw -= Math.copySign(step, tag.scale());
    }
    try {
      return number(raw);
    } catch (OpcUaException outOfRange) {
      throw unstoppable(exact);
    }
  }

  private OpcUaException unstoppable(double exact) {
    return tag.error(
        cannotHold(exact)
            + ", which would be a stop, so it gets no setpoint. Correct its scale and offset, or"
            + " name a tag that can stop the action.");
  }

  /** A counter in this variable's type: it wraps round, and a Boolean toggles. */
  Object counter(long count) throws OpcUaException {
    return switch (type) {
      case Boolean -> count % 2 != 0;
      case SByte, Byte -> number(Math.floorMod(count, 1 << 7));
      case Int16, UInt16, Float -> number(Math.floorMod(count, 1 << 15));
      default -> number(Math.floorMod(count, Integer.MAX_VALUE));
    };
  }

  /** A bit in this variable's type: a Boolean, or 0 and 1. */
  Object bit(boolean high) throws OpcUaException {
    return counter(high ? 1 : 0);
  }

  Number number(double raw) throws OpcUaException {
    return switch (type) {
      case Double, String -> Double.valueOf(within(raw, -Double.MAX_VALUE, Double.MAX_VALUE));
      case Float -> Float.valueOf((float) within(raw, -Float.MAX_VALUE, Float.MAX_VALUE));
      case SByte -> Byte.valueOf((byte) whole(raw, Byte.MIN_VALUE, Byte.MAX_VALUE));
      case Int16 -> Short.valueOf((short) whole(raw, Short.MIN_VALUE, Short.MAX_VALUE));
      case Int32 -> Integer.valueOf((int) whole(raw, Integer.MIN_VALUE, Integer.MAX_VALUE));
      case Int64 -> Long.valueOf(whole(raw, -0x1p53, 0x1p53));
      case Byte -> ubyte(whole(raw, 0, 0xFF));
      case UInt16 -> ushort((int) whole(raw, 0, 0xFFFF));
      case UInt32 -> uint(whole(raw, 0, 0xFFFF_FFFFL));
      case UInt64 -> ulong(whole(raw, 0, 0x1p53));
      default -> throw tag.error("is of type " + type + ". Name a numeric tag.");
    };
  }

  /** The value alone: Siemens, Beckhoff and Kepware refuse a write that carries a timestamp. */
  WriteValue write(Object raw) throws OpcUaException {
    if (!writable) {
      throw tag.error("is read-only for this login. Grant write access on the server.");
    }
    Object value =
        type == OpcUaDataType.String && raw instanceof Number number
            ? tag.encoding().text(number.doubleValue())
            : raw;
    OptionalInt index = tag.encoding().index();
    return index.isPresent()
        ? ElementWriter.write(node, index.getAsInt(), value)
        : new WriteValue(
            node, AttributeId.Value.uid(), null, DataValue.valueOnly(new Variant(value)));
  }

  /** The write of a value in the process's unit. */
  WriteValue writeQuantity(double value) throws OpcUaException {
    return write(number(tag.toServer(value)));
  }

  private boolean isWhole() {
    return type != OpcUaDataType.Double
        && type != OpcUaDataType.Float
        && type != OpcUaDataType.String;
  }

  private long whole(double raw, double min, double max) throws OpcUaException {
    return (long) within(Math.rint(raw), min, max);
  }

  private double within(double raw, double min, double max) throws OpcUaException {
    if (raw >= min && raw <= max) {
      return raw;
    }
    throw tag.error(cannotHold(raw) + ". Check its scale.");
  }

  private String cannotHold(double raw) {
    return "is of type " + type + " and cannot hold " + PlantText.number(raw);
  }
}
