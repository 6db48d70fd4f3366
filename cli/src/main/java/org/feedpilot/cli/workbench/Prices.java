package org.feedpilot.cli.workbench;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedpilot.cli.workbench.Question.Need;
import org.feedpilot.cli.workbench.Question.Topic;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/** Asks for the price of a process's product and of its feeds, and writes them as its reward. */
record Prices(Bioprocess process, State product) {
  /** The product's amount as an expression, and its unit. */
  private record Amount(String expression, String unit) {}

  List<Question> questions() {
    return Stream.concat(Stream.of(price()), process.actions().stream().map(Prices::cost)).toList();
  }

  String reward(Map<String, Double> answers) {
    var reward =
        new StringBuilder(
            Numbers.text(answers.getOrDefault(price().id(), price().suggested()))
                + " * "
                + harvest().expression());
    for (Action feed : process.actions()) {
      double cost = answers.getOrDefault(cost(feed).id(), 0.0);
      reward.append(cost == 0 ? "" : " - " + Numbers.text(cost) + " * total(" + feed.name() + ")");
    }
    return reward.toString();
  }

  /** The unit of an action's total over a batch. */
  static String totalUnit(Action action) {
    return label(action.totalUnit());
  }

  /** A draft writes "-" for a unit that the files do not give. */
  static String label(String unit) {
    return unit.replaceFirst("^-(?=·|$)", "unit");
  }

  private Question price() {
    return new Question(
        Topic.PRICES,
        "price",
        "Value of " + product.name(),
        "per " + harvest().unit(),
        Need.POSITIVE,
        1,
        "");
  }

  private static Question cost(Action feed) {
    return new Question(
        Topic.PRICES,
        "cost." + feed.name(),
        "Cost of " + feed.name(),
        "per " + totalUnit(feed),
        Need.NOT_NEGATIVE,
        0,
        "");
  }

  /** In a vessel, a concentration counts times the volume. */
  private Amount harvest() {
    if (process.vessel().isEmpty()) {
      return new Amount(product.name(), label(product.unit()));
    }
    State volume = process.states().get(process.vessel().get().volume());
    String unit = product.unit().replaceFirst("^([mµμun]?)M$", "$1mol/L");
    int per = unit.lastIndexOf('/');
    Optional<Double> factor =
        per < 0 ? Optional.empty() : Unit.convert(1, volume.unit(), unit.substring(per + 1));
    String amount = product.name() + " * " + volume.name();
    if (factor.isPresent()) {
      String scale = Numbers.text(factor.get(), 12);
      return new Amount(
          scale.equals("1") ? amount : amount + " * " + scale, unit.substring(0, per).strip());
    }
    boolean isAmount = Unit.converts(unit, "g") || Unit.converts(unit, "mol");
    return isAmount
        ? new Amount(product.name(), unit)
        : new Amount(amount, label(unit) + "·" + volume.unit());
  }
}
