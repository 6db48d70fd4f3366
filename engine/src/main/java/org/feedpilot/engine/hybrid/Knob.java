package org.feedpilot.engine.hybrid;

final class Knob {
  static double of(String n, double d) {
    return Double.parseDouble(System.getProperty(n, "" + d));
  }
}
