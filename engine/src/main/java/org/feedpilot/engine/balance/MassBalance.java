package org.feedpilot.engine.balance;

import static org.feedpilot.engine.balance.EquationWriter.number;
import static org.feedpilot.engine.balance.EquationWriter.product;
import static org.feedpilot.engine.balance.EquationWriter.sum;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Vessel;

/**
 * The derivatives, around the specific rates q:
 *
 * <pre>
 * c' = q X + (what the feeds bring) / V - (inflow / V) c + (what turns into c) - decay c
 * </pre>
 *
 * Doses are no part of them, but {@link org.feedpilot.engine.process.Jump}s.
 */
record MassBalance(
    Bioprocess process,
    StateRoles roles,
    CultureScales scales,
    ConditionEffects conditions,
    Metabolism rates,
    EquationWriter write) {

  void writeDerivatives() {
    process.states().forEach(state -> write.derivative(state.name(), "0"));
    String dilution = process.vessel().map(this::dilution).orElse("0");
    String cells = roles.cells.name();
    write.derivative(
        cells,
        "%s + (%s - %s - %s) * %s"
            .formatted(fed(roles.cells), rates.growth, rates.death, dilution, cells));
    for (Substance substance : roles.substances) {
      write.derivative(
          substance.name(),
          "%s + (%s - %s) * %s + %s - (%s + %s) * %s"
              .formatted(
                  fed(substance),
                  rates.made.getOrDefault(substance, "0"),
                  rates.used.getOrDefault(substance, "0"),
                  cells,
                  formed(substance),
                  decay(substance),
                  dilution,
                  substance.name()));
    }
  }

  /** Base and evaporation change the concentrations. Samples take only volume. */
  private String dilution(Vessel vessel) {
    String volume = process.states().get(vessel.volume()).name();
    double tenth = 0.1 * scales.size(vessel.volume());
    double hours = process.grid().end();
    List<String> base = new ArrayList<>();
    double perCell = tenth / scales.turnover(roles.cells.index());
    base.add(product(write.candidate("base_for_growth", perCell, 0.2), rates.growth));
    rates.made.forEach(
        (made, rate) -> {
          double typical = tenth / scales.turnover(made.index());
          base.add(product(write.candidate("base_for_" + made.name(), typical, 0.1), rate));
        });
    String pumped =
        sum(
            vessel.feeds().stream()
                .map(process.actions()::get)
                .filter(feed -> !feed.dose())
                .map(Action::name)
                .toList());
    String evaporated =
        "%s * %s / (%s + %s)"
            .formatted(
                write.candidate("evaporation", tenth / hours, 0.2),
                volume,
                volume,
                number(tenth / 2));
    String inflow =
        write.rate(
            "inflow",
            pumped + " + " + product(sum(base), roles.cells.name(), volume) + " - " + evaporated);
    write.derivative(
        volume, inflow + " - " + product(write.candidate("k_drawn", 0.1 / hours, 0.1), volume));
    return write.rate("dilution", inflow + " / " + volume);
  }

  private String fed(Substance substance) {
    double[][] contents = process.balance().orElseThrow().contents();
    List<String> terms = new ArrayList<>();
    for (int j = 0; j < contents.length; j++) {
      Action feed = process.actions().get(j);
      double content = contents[j][substance.index()];
      if (content > 0 && !feed.dose()) {
        String name = Balance.contentName(process.states().get(substance.index()), feed);
        terms.add(product(write.constant(name, content), feed.name()));
      }
    }
    return sum(terms)
        + process.vessel().map(v -> " / " + process.states().get(v.volume()).name()).orElse("");
  }

  /** A nutrient may break down into a product, and fed cells may turn one product into another. */
  private String formed(Substance substance) {
    double volume = process.vessel().map(vessel -> scales.size(vessel.volume())).orElse(1.0);
    double typical = scales.turnover(substance.index()) / volume / process.grid().end();
    List<String> terms = new ArrayList<>();
    for (Substance from : roles.neighbours(substance)) {
      String name = substance.name() + "_from_" + from.name();
      if (roles.isProduct(substance) && !from.equals(substance)) {
        terms.add(
            roles.isProduct(from)
                ? product(write.candidate(name, 4 * typical, 0.04), from.level(), whileFed())
                : product(write.candidate(name, typical, 0.03), from.level()));
      }
    }
    return sum(terms);
  }

  private String decay(Substance substance) {
    String name = substance.name();
    double typical = 0.5 / process.grid().end();
    if (!roles.isProduct(substance)) {
      return write.candidate("k_decay_" + name, typical, 0.1);
    }
    String converted =
        product(write.candidate("k_conversion_" + name, 8 * typical, 0.08), whileFed());
    return write.specificRate(
        name + "_decay",
        "1/h",
        product(
            sum(List.of(write.candidate("k_decay_" + name, typical, 0.25), converted)),
            conditions.factor("decay_" + name, 0.25)));
  }

  private String whileFed() {
    return "(1 - " + rates.starvation + ")";
  }
}
