package org.feedpilot.engine.balance;

import static org.feedpilot.engine.balance.EquationWriter.number;
import static org.feedpilot.engine.balance.EquationWriter.sum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;

/** How a rate may depend on the balance's conditions, and to the actions that are no feeds. */
final class ConditionEffects {
  /** An action that hardly varied is judged in steps of this share of its range. */
  private static final double LEAST_WIDTH = 0.02;

  /** A tabulated condition, with its level from 0 at its least to 1 at its most. */
  private record Switch(String name, String level) {}

  /**
   * An action such as a temperature.
   *
   * @param level its distance from the batches' mean, in their usual spread
   * @param tried the same, kept within what the batches tried. No trend is followed further
   */
  private record Setting(String name, String level, String tried) {}

  /** The names of the settings that were the same throughout the batches. */
  final List<String> constant = new ArrayList<>();

  private final EquationWriter write;
  private final List<Switch> switches = new ArrayList<>();
  private final List<Setting> settings = new ArrayList<>();

  ConditionEffects(Bioprocess process, CultureScales scales, EquationWriter write) {
    this.write = write;
    Balance balance = process.balance().orElseThrow();
    balance.conditions().keySet().forEach(name -> addSwitch(name, scales.tried(name)));
    for (int j = 0; j < process.actions().size(); j++) {
      if (!balance.isFeed(j) && !process.fills(j)) {
        addSetting(process.actions().get(j), scales.tried(j));
      }
    }
  }

  /** Whether any condition changes, as an induction does. */
  boolean hasSwitch() {
    return !switches.isEmpty();
  }

  private void addSwitch(String name, double[] tried) {
    var range = Arrays.stream(tried).summaryStatistics();
    if (range.getMax() > range.getMin()) {
      switches.add(new Switch(name, level(name, range.getMin(), range.getMax() - range.getMin())));
    }
  }

  private void addSetting(Action action, double[] tried) {
    var range = Arrays.stream(tried).summaryStatistics();
    if (range.getMax() - range.getMin() < 1e-9 * action.range()) {
      constant.add(action.name());
    }
    double mean = range.getAverage();
    double width = Math.max(1.25 * Statistics.sd(tried), LEAST_WIDTH * action.range());
    String level = level(action.name(), Numbers.round(mean, 5), Numbers.round(width, 3));
    String within =
        "max(%s, min(%s, %s))"
            .formatted(
                number((range.getMin() - mean) / width),
                number((range.getMax() - mean) / width),
                level);
    settings.add(new Setting(action.name(), level, write.rate(action.name() + "_tried", within)));
  }

  private String level(String name, double zero, double unit) {
    return write.rate(
        name + "_level", "(%s - %s) / %s".formatted(name, Numbers.text(zero), Numbers.text(unit)));
  }

  /**
   * A factor on a rate: either position of a switch may cut it, and a setting may tilt or peak it.
   */
  String factor(String rate, double chance) {
    List<String> terms = new ArrayList<>();
    for (Switch on : switches) {
      String raised = write.candidate(rate + "_raised_by_" + on.name, 1.5, chance);
      String lowered = write.candidate(rate + "_lowered_by_" + on.name, 1, chance);
      terms.add("%s * (%s - 1) - %s * %s".formatted(raised, on.level, lowered, on.level));
    }
    for (Setting setting : settings) {
      String raised = write.candidate(rate + "_raised_by_" + setting.name, 0.3, chance);
      String lowered = write.candidate(rate + "_lowered_by_" + setting.name, 0.3, chance);
      String peaked = write.candidate(rate + "_peaked_in_" + setting.name, 0.1, 1.6 * chance);
      terms.add(
          "(%s - %s) * %s - %s * %s^2"
              .formatted(raised, lowered, setting.tried, peaked, setting.level));
    }
    return "exp(" + sum(terms) + ")";
  }

  /** Candidate death rates that they may cause, of about this size. */
  List<String> deaths(double typical) {
    List<String> terms = new ArrayList<>();
    for (Switch on : switches) {
      terms.add(write.candidate("k_death_by_" + on.name, typical, 0.15) + " * " + on.level);
    }
    for (Setting setting : settings) {
      if (!constant.contains(setting.name)) {
        String rate = write.candidate("k_death_by_" + setting.name, typical, 0.15);
        terms.add(rate + " * exp(min(3, " + setting.level + "))");
      }
    }
    return terms;
  }
}
