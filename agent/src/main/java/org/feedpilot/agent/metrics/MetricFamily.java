package org.feedpilot.agent.metrics;

import java.util.Locale;

/** The metrics that are read afresh at each scrape. Users' dashboards depend on these names. */
enum MetricFamily {
  MODE("1 for the reactor's mode, 0 for the others."),
  BATCH_RUNNING("1 while a batch runs, 0 if there is none or it is held."),
  BATCH_TIME_SECONDS("Time since inoculation, by the plant's clock."),
  DATA_AGE_SECONDS("Time since the last good reading."),
  STATE_READING("A sensor's latest good reading."),
  STATE_ESTIMATE("A state's estimate."),
  STATE_ESTIMATE_SD("The standard deviation of a state's estimate."),
  ACTION_RECOMMENDED("What the policy recommends, after the guard."),
  ACTION_SETPOINT("The agent's setpoint in force. Absent while the plant has the pump."),
  ACTION_APPLIED("What the plant reports that it applies."),
  FORECAST_HARVEST("The product at harvest: the mean, and the ends of the 90% band."),
  FORECAST_PROFIT("The batch's reward: the mean, and the ends of the 90% band."),
  ALARMS_ACTIVE("Alarms whose cause is still there."),
  ALARMS_UNACKNOWLEDGED("Alarms that no operator has acknowledged."),
  LINK_UP("1 if the link reaches the reactor."),
  JOURNAL_WRITABLE("1 if decisions can be recorded."),
  JOURNAL_SIZE_BYTES("The journal's file and its write-ahead log."),
  DISK_FREE_BYTES("The space that the agent can still use on the store's disk."),
  DISK_LOW("1 while the store's disk is short of space."),
  FLEET_CONNECTED("1 while this member follows its fleet's topic."),
  FLEET_MEMBERS("The members that this one hears, itself too."),
  FLEET_PROBLEMS("What is wrong with the fleet: its topic, or members that differ."),
  FLEET_REACTORS_UNASSIGNED("Shared reactors that no member is known to run."),
  FLEET_RUNS_HERE("1 if this member runs the shared reactor."),
  FLEET_TAKEOVERS_TOTAL("Reactors that this member has taken over."),
  POLICY_INFO("The policy of the reactor's batch."),
  REFIT_RUNNING("1 while a refit is waiting or under way."),
  REFITS_TOTAL("Refits that have ended."),
  READINGS_TOTAL("Readings received."),
  DECISIONS_TOTAL("Decisions recorded."),
  SETPOINTS_TOTAL("Setpoints sent."),
  GUARD_ACTIONS_TOTAL("Changes that the guard made to setpoints."),
  DROPPED_FRAMES_TOTAL("Frames of readings dropped because the controller was behind."),
  LINK_DROPPED_MESSAGES_TOTAL("Messages that a link lost: replaced, expired or unreadable.");

  final String help;

  MetricFamily(String help) {
    this.help = help;
  }

  /** The exposition format adds the suffix of a counter or an info metric itself. */
  String stem() {
    return "feedpilot_" + name().toLowerCase(Locale.ROOT).replaceFirst("_(total|info)$", "");
  }
}
