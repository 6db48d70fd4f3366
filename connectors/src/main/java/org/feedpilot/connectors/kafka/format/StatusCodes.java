package org.feedpilot.connectors.kafka.format;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.feedpilot.connectors.PlantText;
import org.feedpilot.connectors.Signal.Quality;
import tools.jackson.databind.JsonNode;

/** Parses the status formats of gateways. One that is not understood is bad. */
final class StatusCodes {
  /** Bare, or after a description and a symbol, as in {@code Done. StatusGood (0x0)}. */
  private static final Pattern HEX =
      Pattern.compile("(?:(.*)\\()?0[xX](\\p{XDigit}{1,8})\\)?", Pattern.DOTALL);

  /** Eight digits could as well be hexadecimal. */
  private static final Pattern DECIMAL = Pattern.compile("-?(?:\\d{1,7}|\\d{9,10})");

  private static final Pattern GOOD =
      Pattern.compile("(?i:ok|good)|(?:Status)?Good(?:_?[A-Z]\\w*)?|GOOD_\\w+");
  private static final Pattern UNCERTAIN = Pattern.compile("(?i)(?:Status)?Uncertain\\w*");
  private static final Pattern BAD = Pattern.compile("(?i)(?:Status)?Bad\\w*");

  private StatusCodes() {}

  /** An OPC UA status: a code, a text, or an object with a code and a symbol. Absent is good. */
  static Quality ofStatus(JsonNode status) {
    if (status.isMissingNode() || (status.isObject() && status.isEmpty())) {
      return Quality.GOOD;
    } else if (status.has("Code") || status.has("Symbol")) {
      JsonNode symbol = status.path("Symbol");
      boolean named = !GatewayFormats.text(symbol).isEmpty();
      if (status.has("Code") && named) {
        return worse(ofStatus(status.path("Code")), ofWords(GatewayFormats.text(symbol)));
      }
      return ofStatus(status.has("Code") ? status.path("Code") : symbol);
    } else if (status.isNumber()) {
      return ofCode(Payload.numberOrNaN(status));
    }
    return ofText(GatewayFormats.text(status).strip());
  }

  /** Kepware's flag, or the OPC DA quality that a template has put in its place. */
  static Quality ofFlag(JsonNode flag) {
    String text = GatewayFormats.text(flag).strip();
    if (flag.isMissingNode() || text.equalsIgnoreCase("true") || text.equals("1")) {
      return Quality.GOOD;
    }
    return text.matches("\\d{1,3}") ? ofClassic(Integer.parseInt(text)) : ofSymbol(text);
  }

  static Quality worse(Quality one, Quality other) {
    return one == Quality.GOOD || other == Quality.BAD ? other : one;
  }

  private static Quality ofText(String text) {
    if (text.length() > 5 * PlantText.MAX_LENGTH) {
      return Quality.BAD;
    }
    Matcher hex = HEX.matcher(text);
    if (hex.matches()) {
      Quality code = ofCode((double) Long.parseLong(hex.group(2), 16));
      return hex.group(1) == null ? code : worse(code, ofWords(hex.group(1)));
    }
    return DECIMAL.matcher(text).matches() ? ofCode(Double.parseDouble(text)) : ofSymbol(text);
  }

  /** The severity is in the top two of 32 bits. Some publishers write them as a signed number. */
  private static Quality ofCode(double code) {
    if (!(code >= Integer.MIN_VALUE && code < 0x1p32 && code == Math.rint(code))) {
      return Quality.BAD;
    } else if (code > 0 && code <= 0xFF) {
      // No OPC UA status has only these bits: a server has passed on an OPC DA quality.
      return ofClassic((int) code);
    }
    long severity = ((long) code >> 30) & 3;
    return severity == 0 ? Quality.GOOD : severity == 1 ? Quality.UNCERTAIN : Quality.BAD;
  }

  /** OPC DA has its quality in the top two of eight bits. */
  private static Quality ofClassic(int quality) {
    return quality >> 6 == 3 ? Quality.GOOD : quality >> 6 == 1 ? Quality.UNCERTAIN : Quality.BAD;
  }

  private static Quality ofSymbol(String symbol) {
    if (GOOD.matcher(symbol).matches()) {
      return Quality.GOOD;
    }
    return UNCERTAIN.matcher(symbol).matches() ? Quality.UNCERTAIN : Quality.BAD;
  }

  /** The words beside a code end in its symbol, which can only make it worse. */
  private static Quality ofWords(String words) {
    String text = words.strip();
    String symbol = text.substring(text.lastIndexOf(' ') + 1);
    if (BAD.matcher(symbol).matches()) {
      return Quality.BAD;
    }
    return UNCERTAIN.matcher(symbol).matches() ? Quality.UNCERTAIN : Quality.GOOD;
  }
}
