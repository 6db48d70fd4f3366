package org.feedpilot.engine.calibration;

import java.util.ArrayList;
import java.util.List;

/** Prior standard deviations of some coefficients. Each group shares one, which the data revise. */
final class PriorScales {
  private record Group(double stated, double weight, int first, int end) {}

  private final List<Group> groups = new ArrayList<>();
  private final List<Integer> members = new ArrayList<>();
  private final List<Double> sds = new ArrayList<>();

  /** Adds a group, unless it is fixed at zero. Its {@code sd} counts as so many observations. */
  void add(double sd, double weight, int... coefficients) {
    if (sd > 0) {
      groups.add(new Group(sd, weight, size(), size() + coefficients.length));
      for (int q : coefficients) {
        members.add(q);
        sds.add(sd);
      }
    }
  }

  int size() {
    return members.size();
  }

  /** Which coefficient each member is. */
  int[] coefficients() {
    return members.stream().mapToInt(Integer::intValue).toArray();
  }

  /** Adds each member's value to its coefficient. */
  void addTo(double[] coefficients, double[] values) {
    for (int k = 0; k < values.length; k++) {
      coefficients[members.get(k)] += values[k];
    }
  }

  double sd(int member) {
    return sds.get(member);
  }

  /** One over each member's variance. */
  double[] precisions() {
    return sds.stream().mapToDouble(sd -> 1 / (sd * sd)).toArray();
  }

  double logSds() {
    return sds.stream().mapToDouble(Math::log).sum();
  }

  /** Minus the log density of these values of the members, less a constant. */
  double cost(double[] values) {
    double cost = 0;
    for (int k = 0; k < values.length; k++) {
      cost += 0.5 * values[k] * values[k] / (sd(k) * sd(k));
    }
    return cost;
  }

  /**
   * MacKay's update, from each sample's posterior means and variances. A member counts as much as
   * the data determined it, 1 - variance / sd². Returns the sum of those counts.
   */
  double revise(List<double[]> means, List<double[]> variances) {
    double total = 0;
    for (Group group : groups) {
      double squares = 0;
      double count = 0;
      for (int k = group.first(); k < group.end(); k++) {
        for (int s = 0; s < means.size(); s++) {
          squares += means.get(s)[k] * means.get(s)[k];
          count += Math.max(0, 1 - variances.get(s)[k] / (sd(k) * sd(k)));
        }
      }
      double variance =
          (squares + group.weight() * group.stated() * group.stated()) / (count + group.weight());
      // Beyond a factor of e either way, a Gaussian in the logarithm says little that is safe.
      double sd = Math.min(Math.sqrt(variance), Math.max(1, group.stated()));
      sds.subList(group.first(), group.end()).replaceAll(old -> sd);
      total += count;
    }
    return total;
  }
}
