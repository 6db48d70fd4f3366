package org.feedpilot.engine.hybrid;
final class Knob { static double of(String k, double d) { return Double.parseDouble(System.getProperty(k, "" + d)); }
static final boolean DEBUG = Boolean.getBoolean("debug"); static long last = System.nanoTime();
static void log(String s) { if (DEBUG) { long now = System.nanoTime(); System.err.printf("[%.1f] %s%n", (now - last) / 1e9, s); last = now; } } }
