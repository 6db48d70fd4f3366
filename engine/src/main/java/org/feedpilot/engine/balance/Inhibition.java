package org.feedpilot.engine.balance;

import static org.feedpilot.engine.balance.EquationWriter.sum;

import java.util.ArrayList;
import java.util.List;

/**
 * The ways in which a rate may be slowed, as one factor from 0 to 1:
 *
 * <pre>
 * (1 - Σ a x) / (1 + Σ b x) / (1 + Σ c x³ + d age²) / (1 + Σ others)
 * </pre>
 *
 * These are Levenspiel's, the non-competitive and Hill's laws, in each cause's level x.
 */
final class Inhibition {
  private final EquationWriter write;
  private final String rate;
  private final List<String> linear = new ArrayList<>();
  private final List<String> gentle = new ArrayList<>();
  private final List<String> steep = new ArrayList<>();
  private final List<String> others = new ArrayList<>();

  Inhibition(EquationWriter write, String rate, String age) {
    this.write = write;
    this.rate = rate;
    steep.add(write.candidate(rate + "_ageing", 1, 0.05) + " * " + age + "^2");
  }

  /** The cause may slow the rate, gently or beyond a threshold. */
  void by(Substance cause, double chance) {
    String x = cause.level();
    gentle.add(write.candidate(rate + "_slowed_by_" + cause.name(), 1, chance) + " * " + x);
    String stopped = write.candidate(rate + "_stopped_by_" + cause.name(), 0.5, chance / 2);
    steep.add("%s * %s * %s^2".formatted(stopped, x, x));
  }

  /** The cause may end the rate altogether, at some level. */
  void limitedBy(Substance cause, double chance) {
    linear.add(
        write.candidate(rate + "_limited_by_" + cause.name(), 0.3, chance) + " * " + cause.level());
  }

  /** Any other expression, which is not negative, may slow it. */
  void by(String how, String expression, double typical, double chance) {
    others.add(write.candidate(rate + "_" + how, typical, chance) + " * " + expression);
  }

  /** Writes the factor. The linear law's corner is rounded, so that a fit can pass it. */
  String factor() {
    String room = write.rate(rate + "_room", "1 - " + sum(linear));
    return write.rate(
        rate + "_inhibition",
        "(%1$s + sqrt(%1$s^2 + 0.0025)) / 2.00125 / ((1 + %2$s) * (1 + %3$s) * (1 + %4$s))"
            .formatted(room, sum(gentle), sum(steep), sum(others)));
  }
}
