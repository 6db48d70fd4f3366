package org.feedpilot.engine.balance;

import static org.feedpilot.engine.balance.EquationWriter.number;
import static org.feedpilot.engine.balance.EquationWriter.product;
import static org.feedpilot.engine.balance.EquationWriter.sum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.MeasurementScale;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Measurement;
import org.feedpilot.engine.process.Vessel;

/**
 * What a measurement may follow, with each term as a {@link CandidateTerm} of either sign:
 *
 * <pre>
 * y = offset + (a burnt + m + Σ b q) X V + Σ d c
 * </pre>
 *
 * By the elemental balances, gas exchange, base and heat are linear in the specific rates q,
 * whatever the organism. A probe such as capacitance is linear in the concentrations c.
 *
 * <p>The rates rise and fall together, so a few batches cannot tell their weights apart, and a free
 * fit may conclude that more CO2 means a better yield. So one combination, the {@link #burnt}
 * carbon, is far likelier than any other. As in {@link Metabolism}, the numbers are priors.
 */
record MeasurementLaws(
    Bioprocess process,
    StateRoles roles,
    CultureScales scales,
    Metabolism rates,
    EquationWriter write) {
  /** A rate for each unit of the culture, such as mmol/L/h or mmol kg-1 h-1. */
  private static final Pattern PER_VOLUME =
      Pattern.compile("(?i)[/(] ?(m?l|kg|m3|m³)\\b|\\b(m?l|kg)\\^?[-⁻][1¹]|\\bmM ?/");

  /** Sugars, glycerol, methanol and acetate all hold about this share of carbon by mass. */
  private static final double SUBSTRATE_CARBON = 0.4;

  void add(Measurement measurement, MeasurementScale scale) {
    String name = measurement.name();
    boolean onOffset = scale.size() > 2 * scale.range();
    List<String> terms = new ArrayList<>();
    terms.add(onOffset ? Numbers.text(scale.first(), 4) : "0");
    terms.add(signed(name + "_offset", 0.2 * scale.range(), 0.2));
    terms.add(turnover(measurement, scale.range()));
    if (!measurement.cumulative()) {
      terms.add(level(name, roles.cells, scale.range(), 0.2));
      roles.substances.forEach(it -> terms.add(level(name, it, scale.range(), 0.02)));
    }
    write.measurement(name, String.join(" + ", terms));
  }

  private String turnover(Measurement measurement, double range) {
    String name = measurement.name();
    Optional<Integer> volume = process.vessel().map(Vessel::volume);
    boolean whole =
        volume.isPresent()
            && (measurement.cumulative() || !PER_VOLUME.matcher(measurement.unit()).find());
    double size = volume.map(scales::size).orElse(1.0);
    double typical = whole ? range : range * size;
    List<String> terms = new ArrayList<>();
    double perCell = typical / size / roles.cells.size();
    if (!roles.substrates().isEmpty()) {
      double perCarbon = typical * process.grid().end() / carbonUsed();
      terms.add(product(signed(name + "_per_burnt", perCarbon, 0.5), burnt(name)));
    }
    // A running total is most often base, which follows growth or an acid.
    double chance = measurement.cumulative() ? 0.4 : 0.02;
    terms.add(signed(name + "_maintenance", 0.3 * perCell, 0.02));
    terms.add(
        product(signed(name + "_per_growth", typical / flux(roles.cells), chance), rates.growth));
    for (Substance made : roles.products) {
      terms.add(
          product(signed(name + "_per_" + made.name(), typical / flux(made), chance), net(made)));
    }
    List<String> factors = new ArrayList<>(List.of(sum(terms), roles.cells.name()));
    if (whole) {
      factors.add(process.states().get(volume.orElseThrow()).name());
    }
    if (!measurement.cumulative()) {
      IntStream.range(0, process.actions().size())
          .forEach(j -> carrier(name, j).ifPresent(factors::add));
    }
    return product(factors);
  }

  /** The carbon that is taken up, less that in new cells and products. */
  private String burnt(String name) {
    List<String> taken = new ArrayList<>();
    for (Nutrient nutrient : roles.substrates()) {
      Substance substrate = nutrient.substance();
      String weight =
          carbon(name, substrate, SUBSTRATE_CARBON, 0.1, 1.0 / roles.substrates().size());
      taken.add(product(weight, rates.used.getOrDefault(substrate, "0")));
    }
    List<String> kept =
        new ArrayList<>(List.of(product(carbon(name, roles.cells, 0.48, 0.03, 0.4), rates.growth)));
    roles.products.forEach(
        made -> kept.add(product(carbon(name, made, 0.45, 0.15, 0.15), net(made))));
    return write.rate(name + "_burnt", sum(taken) + " - " + sum(kept));
  }

  /**
   * The carbon in a unit of a substance. If that is a mass, about {@code byMass} of it is carbon.
   * Else the substance holds very roughly this share of all that a batch uses.
   */
  private String carbon(
      String name, Substance substance, double byMass, double uncertainty, double share) {
    String parameter = name + "_carbon_" + substance.name();
    Optional<Double> grams = grams(substance).filter(unused -> areWeighed());
    return grams.isPresent()
        ? write.parameter(parameter, byMass * grams.get(), uncertainty)
        : write.parameter(
            parameter, share * carbonUsed() / scales.turnover(substance.index()), 0.7);
  }

  /** By a batch: in grams if the substrates are weighed, and else 1. */
  private double carbonUsed() {
    return areWeighed()
        ? roles.substrates().stream()
            .map(Nutrient::substance)
            .mapToDouble(
                it -> SUBSTRATE_CARBON * grams(it).orElseThrow() * scales.turnover(it.index()))
            .sum()
        : 1;
  }

  private boolean areWeighed() {
    return roles.substrates().stream().allMatch(it -> grams(it.substance()).isPresent());
  }

  /** The g/L in one of its units. */
  private Optional<Double> grams(Substance substance) {
    return Unit.of(process.states().get(substance.index()).unit())
        .to(Unit.of("g/L"))
        .map(it -> it.apply(1));
  }

  private String net(Substance product) {
    return "(%s - %s)".formatted(rates.made.get(product), rates.used.getOrDefault(product, "0"));
  }

  /** About how fast a batch makes a substance at its busiest, as an amount in an hour. */
  private double flux(Substance substance) {
    return 2 * scales.turnover(substance.index()) / process.grid().end();
  }

  /** A setting that varied and was never off may be a gas flow, which dilutes what it carries. */
  private Optional<String> carrier(String name, int action) {
    var tried = Arrays.stream(scales.tried(action)).summaryStatistics();
    if (process.fills(action)
        || process.balance().orElseThrow().isFeed(action)
        || tried.getMin() <= 0
        || tried.getMin() == tried.getMax()) {
      return Optional.empty();
    }
    String setting = process.actions().get(action).name();
    return Optional.of(
        "pow(%s / max(%s, %s), %s)"
            .formatted(
                number(tried.getAverage()),
                setting,
                number(tried.getMin() / 10),
                write.candidate(name + "_diluted_by_" + setting, 1, 0.3)));
  }

  private String level(String name, Substance substance, double range, double chance) {
    return product(
        signed(name + "_with_" + substance.name(), range / substance.size(), chance),
        substance.name());
  }

  private String signed(String name, double typical, double chance) {
    return "(%s - %s)"
        .formatted(
            write.candidate(name, typical, chance),
            write.candidate(name + "_less", typical, chance));
  }
}
