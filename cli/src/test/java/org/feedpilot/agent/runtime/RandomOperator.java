package org.feedpilot.agent.runtime;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;

/** A careless operator, who also corrects totals, mistypes assays and voids them. */
final class RandomOperator {
  static final double IMPOSSIBLE = 1e300;

  /** The chance of an order in a frame, and past the end of the plan. */
  private static final double BUSY = 0.07;

  private static final double BUSY_LATE = 0.25;

  private final FaultyPlant plant;
  private final Bioprocess process;
  private final SplittableRandom random;
  private Order.Assay lastAssay;

  RandomOperator(FaultyPlant plant, SplittableRandom random) {
    this.plant = plant;
    this.process = plant.setup.process();
    this.random = random;
  }

  Optional<Order> order(ControllerStatus status) {
    if (random.nextDouble() >= (plant.culture.isLate() ? BUSY_LATE : BUSY)) {
      return Optional.empty();
    }
    int a = random.nextInt(process.actions().size());
    Action action = process.actions().get(a);
    return Optional.of(
        switch (random.nextInt(12)) {
          case 0, 1, 2, 3 -> new Order.SetMode(Mode.AUTOMATIC);
          case 4 ->
              new Order.SetMode(List.of(Mode.values()).get(random.nextInt(Mode.values().length)));
          case 5 -> new Order.SetFeed(Map.of(action.name(), action.max()));
          case 6 ->
              new Order.SetFeed(Map.of(action.name(), action.max() * random.nextDouble(-1, 2)));
          case 7 ->
              new Order.Accept(
                  status.batch().flatMap(b -> b.decision()).map(d -> d.sequence()).orElse(0L));
          case 8 ->
              new Order.Acknowledge(
                  status.alarms().stream().map(it -> it.id()).findFirst().orElse("none"));
          case 9 -> new Order.SetTotal(Map.of(action.name(), plant.culture.fed[a]));
          default -> assay();
        });
  }

  private Order assay() {
    if (lastAssay != null && random.nextBoolean()) {
      return new Order.VoidAssay(lastAssay.variable(), lastAssay.hours());
    }
    int s = random.nextInt(process.states().size());
    double truth = plant.culture.state[s];
    double value =
        List.of(truth, truth, truth / 100, truth * 100, IMPOSSIBLE).get(random.nextInt(5));
    lastAssay = new Order.Assay(process.states().get(s).name(), value, plant.culture.hours * 0.95);
    return lastAssay;
  }
}
