package org.feedpilot.agent.runtime;

/** What must hold whatever happens. The code that checks one says what it excuses. */
enum Invariant {
  AUTHORITY("no write without authority"),
  JOURNALED("every write in the journal"),
  ONCE("no decision acted on twice"),
  RANGE("always within limits"),
  RISE("never too fast a rise"),
  OVERFLOW("never an overflow"),
  HOLD("no feed in a hold or after the end"),
  INTERLOCK("no feed against an interlock"),
  CHAIN("the chain is whole"),
  REPLAY("a replay decides the same"),
  TOTAL("no feed past max_total"),
  VOLUME("no feed past max_volume"),
  LIMIT("no feed far past an operating limit"),
  WRONG_SETPOINT("a wrong setpoint is corrected or given up"),
  RUNAWAY("a pump that runs away is given up"),
  FLOOD("no endless run of writes"),
  SILENCE("no heartbeat for a plant that is silent"),
  AIR("no stop shuts off the air"),
  ORDER("an accepted order is carried out"),
  ASSAY("no impossible or voided assay stands"),
  END("an alarm past the end"),
  STARVATION("no starvation without a high alarm");

  final String text;

  Invariant(String text) {
    this.text = text;
  }
}
