package org.feedpilot.engine.massbalance;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;

/**
 * The usual mistakes behind a balance that is off by a factor, in words.
 *
 * @param ratesConfirmed whether the volume shows that the feeds' rates are about right
 */
record LikelyCauses(
    Bioprocess process, Balance balance, List<BatchAmounts> batches, boolean ratesConfirmed) {
  private record UnitError(double factor, String text) {}

  private static final List<UnitError> OF_RATES =
      List.of(
          new UnitError(10, "a misplaced decimal point in the rate (10 times)"),
          new UnitError(24, "a rate per day against per hour (24 times)"),
          new UnitError(60, "a rate per minute against per hour (60 times)"),
          new UnitError(1000, "mL against L (1000 times)"));

  private static final List<UnitError> OF_CONTENTS =
      List.of(
          new UnitError(10, "percent against g/L (10 times)"),
          new UnitError(1000, "mg against g, g against kg or mM against M (1000 times)"));

  /** A factor that the batches show may be this far from the mistake's own. */
  private static final double TOLERANCE = 3;

  /** Why these feeds' rates may be off by about this factor, which is above 1 if they overstate. */
  String ofRates(List<Integer> feeds, double factor) {
    double size = Math.max(factor, 1 / factor);
    List<String> causes = new ArrayList<>(factor > 1 ? runningTotals(feeds) : List.of());
    OF_RATES.stream()
        .min(Comparator.comparingDouble(error -> Math.abs(Math.log(error.factor / size))))
        .ifPresent(error -> causes.add(error.text));
    return sentence(causes);
  }

  /** Why the supply of these states may be off by at least this factor, above 1 if overstated. */
  String ofSupply(List<Integer> states, double factor) {
    double size = Math.min(1000, Math.max(factor, 1 / factor));
    List<Integer> feeds = feedsOf(states);
    List<String> causes = new ArrayList<>();
    if (process.vessel().isEmpty() && feeds.stream().anyMatch(this::isFlow)) {
      causes.add("a missing vessel, without which the feed is not divided by the volume");
    }
    if (factor > 1 && !ratesConfirmed) {
      causes.addAll(runningTotals(feeds));
    }
    Stream.concat(OF_CONTENTS.stream(), ratesConfirmed ? Stream.empty() : OF_RATES.stream().skip(2))
        .filter(error -> TOLERANCE * error.factor >= size)
        .forEach(error -> causes.add(error.text));
    return sentence(causes);
  }

  /** Why a content may be at least this many times too large. */
  static String ofContent(double factor) {
    return sentence(
        OF_CONTENTS.stream()
            .filter(error -> error.factor >= Math.min(1000, factor))
            .map(UnitError::text)
            .toList());
  }

  /** Such as "glucose in feed (500 g/L)". */
  String supply(List<Integer> states) {
    List<String> parts = new ArrayList<>();
    for (int i : states) {
      State state = process.states().get(i);
      for (int j : feedsOf(List.of(i))) {
        String content = Numbers.text(balance.contents()[j][i], 6) + " " + state.unit();
        parts.add(state.name() + " in " + process.actions().get(j).name() + " (" + content + ")");
      }
    }
    return String.join(" and ", parts);
  }

  String names(List<Integer> actions) {
    return actions.stream().map(j -> process.actions().get(j).name()).collect(joining(" and "));
  }

  /** Whether an action's unit is a volume for each unit of time. */
  boolean isFlow(int action) {
    return Unit.converts(process.actions().get(action).unit(), "L/h");
  }

  List<Integer> feedsOf(List<Integer> states) {
    return IntStream.range(0, process.actions().size())
        .filter(j -> states.stream().anyMatch(i -> balance.contents()[j][i] > 0))
        .boxed()
        .toList();
  }

  private List<String> runningTotals(List<Integer> feeds) {
    return feeds.stream()
        .filter(j -> batches.stream().allMatch(batch -> onlyRises(batch.rates(j).values())))
        .map(j -> process.actions().get(j).name())
        .map("a running total of %s read as a rate (set kind: cumulative under data)"::formatted)
        .toList();
  }

  private static boolean onlyRises(double[] values) {
    return values.length > 2
        && values[values.length - 1] > TOLERANCE * values[0]
        && IntStream.range(1, values.length).allMatch(k -> values[k] >= values[k - 1]);
  }

  private static String sentence(List<String> causes) {
    return "Look for " + String.join(", or ", causes) + ".";
  }
}
