package org.feedpilot.cli;

/** How a simulated plant is reached. */
enum Transport {
  OPCUA,
  KAFKA
}
