package org.feedpilot.engine.balance;

import static org.feedpilot.engine.balance.EquationWriter.number;
import static org.feedpilot.engine.balance.EquationWriter.product;
import static org.feedpilot.engine.balance.EquationWriter.sum;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.feedpilot.engine.process.Bioprocess;

/**
 * The specific rates of growth, death, production and uptake, with each textbook term as a {@link
 * CandidateTerm}. A term that would give something for nothing has a low chance: a plan would lean
 * on it, so the batches must show it.
 *
 * <p>The numbers are priors, and stand beside their terms. A parameter has its expected value and
 * the standard deviation of its logarithm. A candidate has its typical value, its chance, and the
 * share of that value which a fit starts with.
 */
final class Metabolism {
  final String growth;
  final String death;

  /** From 0, when every substrate is plentiful, to 1 when one is gone. */
  final String starvation;

  /** By product: how fast it is made, before any is eaten again. */
  final Map<Substance, String> made = new LinkedHashMap<>();

  /** By substance that the cells may use: how fast they do. */
  final Map<Substance, String> used = new LinkedHashMap<>();

  private final Bioprocess process;
  private final StateRoles roles;
  private final CultureScales scales;
  private final ConditionEffects conditions;
  private final EquationWriter write;
  private final boolean several;
  private final String age;
  private final String activity;
  private final String capacity;
  private final String overflow;
  private final String potential;

  /** By substrate: how far growth can do without it, and what products cost of it. */
  private final Map<Nutrient, String> bypasses = new HashMap<>();

  private final Map<Nutrient, List<String>> costs = new HashMap<>();

  Metabolism(
      Bioprocess process,
      StateRoles roles,
      CultureScales scales,
      ConditionEffects conditions,
      EquationWriter write) {
    this.process = process;
    this.roles = roles;
    this.scales = scales;
    this.conditions = conditions;
    this.write = write;
    this.several = roles.substrates().size() > 1;
    this.age = write.rate("age", "time / " + number(process.grid().end()));
    String saturation =
        write.rate("saturation", product(roles.substrates().stream().map(this::need).toList()));
    this.activity =
        write.rate(
            "activity", product(saturation, conditions.factor("growth", 0.5), growthInhibition()));
    this.starvation =
        write.rate(
            "starvation",
            "%1$s / (%1$s + %2$s)".formatted(write.parameter("K_starvation", 0.08, 1), saturation));
    this.capacity =
        write.rate(
            "capacity",
            product(
                write.parameter("critical_activity", 0.5, 0.7),
                write.variation("capacity"),
                conditions.factor("capacity", 0.1)));
    // Sonnleitner and Käppeli's bottleneck, max(0, activity - capacity), with a rounded corner.
    this.overflow =
        write.rate(
            "overflow",
            "0.5 * (%1$s - 1.00125 * %2$s + sqrt((%1$s - %2$s)^2 + 0.0025 * %2$s^2))"
                .formatted(activity, capacity));
    this.potential =
        write.rate(
            "potential_growth",
            product(
                write.parameter("mu_max", 1.5 * scales.growth(), 0.7), write.variation("growth")));
    this.growth = write.specificRate("growth", "1/h", growth());
    this.death = write.specificRate("death", "1/h", death());
    roles.products.forEach(this::produce);
    roles.substrates().forEach(this::takeUp);
  }

  /** Monod's law. One of several substrates may be dispensable, above all one that comes late. */
  private String need(Nutrient substrate) {
    boolean late = process.states().get(substrate.substance().index()).start() == 0;
    String bypass =
        several
            ? write.candidate(
                "growth_without_" + substrate.name(), 4, late ? 0.1 : 0.02, late ? 1 : 0)
            : "0";
    bypasses.put(substrate, bypass);
    return substrate.monod(substrate.half(), bypass);
  }

  private String growthInhibition() {
    var inhibition = new Inhibition(write, "growth", age);
    inhibition.by(roles.cells, 0.2);
    roles.substances.forEach(substance -> inhibition.by(substance, 0.15));
    inhibition.limitedBy(roles.cells, 0.15);
    roles.products.forEach(product -> inhibition.limitedBy(product, 0.1));
    // An induced product burdens a cell as it builds up there. Only batches that also grew
    // uninduced can tell that from a high growth rate.
    if (conditions.hasSwitch()
        || roles.nutrients.stream()
            .anyMatch(it -> it.inert() && scales.isWithheld(it.substance().index()))) {
      for (Substance product : roles.products) {
        String perCell = "%s / (%s + 0.001)".formatted(product.level(), roles.cells.level());
        inhibition.by("burdened_by_" + product.name(), perCell, 1, 0.15);
      }
    }
    inhibition.by("lag", "1 / (1 + 400 * " + age + "^2)", 1, 0.1);
    for (Nutrient nutrient : roles.nutrients) {
      if (nutrient.inert()) {
        inhibition.by(
            "burdened_by_" + nutrient.name(), nutrient.monod(nutrient.half(), "0"), 1, 0.5);
      }
    }
    return inhibition.factor();
  }

  /** What overflows gives less growth, and spare capacity lets the cells grow on something else. */
  private String growth() {
    String loss = write.candidate("overflow_loss", 3, 0.3, 0.1);
    List<String> terms = new ArrayList<>();
    terms.add(
        "%s * (%s - %s * %s / (1 + %s))".formatted(potential, activity, overflow, loss, loss));
    String spare =
        write.rate(
            "spare_capacity",
            "1 - (%s - %s) / (1.000625 * %s)".formatted(activity, overflow, capacity));
    roles.products.forEach(product -> terms.add(growthOn(product, spare, 0.25, 0.1)));
    if (several) {
      roles.substrates().forEach(s -> terms.add(growthOn(s.substance(), spare, 0.03, 0)));
    }
    return sum(terms);
  }

  private String growthOn(Substance food, String spare, double chance, double guess) {
    String name = food.name();
    String fastest =
        write.candidate(
            "q_" + name + "_eaten", 2 * scales.specificRate(food.index()), chance, guess);
    String half = write.parameter("K_" + name + "_eaten", 0.05 * food.size(), 1.5);
    String equation = "%s * %s * %s / (%s + %s)".formatted(fastest, spare, name, name, half);
    String eaten =
        roles.isProduct(food)
            ? write.specificRate(name + "_eaten", unit(food), equation)
            : write.rate(name + "_eaten", equation);
    used.put(food, eaten);
    return product(
        write.candidate("Y_on_" + name, 0.5 * ratio(roles.cells, food), 0.6, 0.2), eaten);
  }

  private String death() {
    double typical = 0.5 / process.grid().end();
    List<String> terms = new ArrayList<>(conditions.deaths(typical));
    terms.add(write.candidate("k_death", typical, 0.25));
    terms.add(product(write.candidate("k_death_starved", typical, 0.25), starvation));
    for (Substance toxin : roles.substances) {
      double chance = roles.isProduct(toxin) ? 0.2 : 0.05;
      terms.add(
          "%1$s * %3$s^2 / (1 + %2$s * %3$s^2)"
              .formatted(
                  write.candidate("k_death_by_" + toxin.name(), 2 * typical, chance),
                  write.parameter("K_death_by_" + toxin.name(), 0.5, 1.5),
                  toxin.level()));
    }
    return product(sum(terms), write.variation("death"));
  }

  /** Luedeking and Piret's law, with overflow as a third source. */
  private void produce(Substance product) {
    String name = product.name();
    var inhibition = new Inhibition(write, name, age);
    inhibition.by(roles.cells, 0.1);
    roles.neighbours(product).forEach(cause -> inhibition.by(cause, 0.1));
    inhibition.limitedBy(roles.cells, 0.05);
    inhibition.limitedBy(product, 0.3);
    List<String> own = new ArrayList<>();
    own.add(write.candidate("q_" + name, 2 * scales.specificRate(product.index()), 0.6, 0.3));
    Map<Nutrient, String> yields = new LinkedHashMap<>();
    for (Nutrient nutrient : roles.nutrients) {
      String without = bypass(product, nutrient);
      String relative = write.parameter("K_" + name + "_" + nutrient.name(), 0.5, 2);
      own.add(nutrient.monod(product(relative, nutrient.half()), without));
      String x = "(%s / %s)".formatted(nutrient.name(), nutrient.half());
      // A nutrient is often withheld just because it represses the product.
      inhibition.by("repressed_by_" + nutrient.name(), x, 0.2, isFed(nutrient) ? 0.25 : 0.6);
      inhibition.by("shut_by_" + nutrient.name(), x + "^2", 0.2, 0.1);
      if (!nutrient.inert()) {
        double typical = 0.3 * ratio(nutrient.substance(), product);
        String cost =
            write.candidate(
                "Y_" + nutrient.name() + "_for_" + name, typical, 0.4, isFed(nutrient) ? 0.3 : 0);
        yields.put(nutrient, cost);
        // What is made of a substrate stops with it, unless the batches show a reserve.
        String bypass =
            "(%s + %s / (%s + %s))"
                .formatted(without, number(typical / 10), cost, number(typical / 1000));
        own.add(nutrient.monod(nutrient.scarce(), bypass));
      }
    }
    double perCell = ratio(product, roles.cells);
    String withGrowth = write.candidate("Y_" + name + "_growth", perCell, 0.4, 0.3);
    String withOverflow =
        write.candidate("Y_" + name + "_overflow", 4 * perCell * scales.growth(), 0.25, 0.2);
    String sources =
        sum(List.of(product(own), product(withGrowth, growth), product(withOverflow, overflow)));
    String rate =
        write.specificRate(
            name + "_made",
            unit(product),
            product(
                write.variation(name), conditions.factor(name, 0.5), sources, inhibition.factor()));
    made.put(product, rate);
    yields.forEach((nutrient, cost) -> costs(nutrient).add(product(cost, rate)));
  }

  /** A nutrient that is never fed is as likely as not to be one that a product can do without. */
  private String bypass(Substance product, Nutrient nutrient) {
    String name = product.name() + "_without_" + nutrient.name();
    if (!isFed(nutrient)) {
      return write.candidate(name, 4, 0.5, 2);
    }
    boolean choice = roles.nutrients.stream().filter(this::isFed).count() > 1;
    return choice ? write.candidate(name, 4, 0.1, 0.2) : write.candidate(name, 1, 0.03);
  }

  /** Pirt's law: for growth, for maintenance and for each product. */
  private void takeUp(Nutrient nutrient) {
    Substance substrate = nutrient.substance();
    String name = substrate.name();
    String maintenance =
        write.candidate("m_" + name, 0.3 * scales.specificRate(substrate.index()), 0.6, 0.5);
    costs(nutrient).add(product(maintenance, conditions.factor("m_" + name, 0.1)));
    // Growth that does without the substrate takes none of it.
    String drawing =
        "(%1$s + %2$s) / (%1$s + %2$s + %3$s * %4$s)"
            .formatted(
                name, number(1e-9 * substrate.size()), bypasses.get(nutrient), nutrient.half());
    String perCell = write.parameter("Y_" + name, 0.7 * ratio(substrate, roles.cells), 1.2);
    String forGrowth = product(perCell, potential, activity, several ? "(" + drawing + ")" : "1");
    String forTheRest = product(sum(costs(nutrient)), nutrient.monod(nutrient.scarce(), "0"));
    String uptake = product(write.variation(name), sum(List.of(forGrowth, forTheRest)));
    if (isFed(nutrient) && scales.isMeasured(substrate.index())) {
      // Cells may store a substrate, as lipid or glycogen, and give some back.
      double typical = 0.1 * scales.specificRate(substrate.index());
      uptake += " - " + write.candidate("q_" + name + "_released", typical, 0.03, 0.3);
    }
    used.put(
        substrate,
        write.specificRate(
            name + "_uptake", unit(substrate), uptake + " + " + used.getOrDefault(substrate, "0")));
  }

  private List<String> costs(Nutrient nutrient) {
    return costs.computeIfAbsent(nutrient, unused -> new ArrayList<>());
  }

  private boolean isFed(Nutrient nutrient) {
    return process.balance().orElseThrow().isFed(nutrient.substance().index());
  }

  /** How much of one a batch turns over for each unit of the other. */
  private double ratio(Substance one, Substance other) {
    return scales.turnover(one.index()) / scales.turnover(other.index());
  }

  private String unit(Substance substance) {
    return "%s per h and %s of %s"
        .formatted(
            process.states().get(substance.index()).unit(),
            process.states().get(roles.cells.index()).unit(),
            roles.cells.name());
  }
}
