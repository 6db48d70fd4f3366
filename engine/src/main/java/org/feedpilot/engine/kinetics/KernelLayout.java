package org.feedpilot.engine.kinetics;

/**
 * The order of a kernel's inputs: the states, the kinetics' inputs, the time, a level and a slope
 * for each table, the step's length, and a weight for each state.
 *
 * @param clock where the time stands
 */
record KernelLayout(Variables variables, int clock, int tables) {
  int states() {
    return variables.states().size();
  }

  int table(int table) {
    return clock + 1 + 2 * table;
  }

  int length() {
    return table(tables);
  }

  int weight(int state) {
    return length() + 1 + state;
  }

  int size() {
    return weight(states());
  }
}
