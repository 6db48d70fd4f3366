package org.feedpilot.engine.balance;

import static org.feedpilot.engine.balance.EquationWriter.number;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.process.Vessel;

/** The part that each state plays in the balance. One that is no concentration plays none. */
final class StateRoles {
  /** A half-saturation constant is expected at this share of its nutrient's size. */
  private static final double HALF = 0.02;

  /** With more substances than this, the products' effects on each other are left out. */
  private static final int FEW = 6;

  /** The states that play no part, and are held at their start. */
  final List<Integer> idle = new ArrayList<>();

  final Substance cells;
  final List<Nutrient> nutrients = new ArrayList<>();
  final List<Substance> products = new ArrayList<>();

  /** The nutrients and the products, in the process's order. */
  final List<Substance> substances = new ArrayList<>();

  private final Bioprocess process;
  private final CultureScales scales;
  private final EquationWriter write;

  StateRoles(Bioprocess process, CultureScales scales, EquationWriter write) {
    this.process = process;
    this.scales = scales;
    this.write = write;
    Balance balance = process.balance().orElseThrow();
    this.cells = substance(balance.cells(), number(scales.size(balance.cells())));
    int volume = process.vessel().map(Vessel::volume).orElse(-1);
    for (int i = 0; i < process.states().size(); i++) {
      if (i != volume && i != cells.index()) {
        if (balance.isFed(i) || isSolute(i)) {
          substances.add(scales.isSubstrate(i) ? addNutrient(i) : addProduct(i));
        } else {
          idle.add(i);
        }
      }
    }
  }

  /** One that is never read can only be a nutrient of the medium, which may run out. */
  private boolean isSolute(int index) {
    State state = process.states().get(index);
    return process.balance().orElseThrow().substances()[index]
        && (scales.isMeasured(index) || (state.start() > 0 && !state.unit().strip().equals("1")));
  }

  /** The nutrients that the cells use up. */
  List<Nutrient> substrates() {
    return nutrients.stream().filter(nutrient -> !nutrient.inert()).toList();
  }

  /** The substances that may affect a product, or turn into it. */
  List<Substance> neighbours(Substance product) {
    return substances.stream()
        .filter(other -> substances.size() <= FEW || other.equals(product) || !isProduct(other))
        .toList();
  }

  boolean isProduct(Substance substance) {
    return products.contains(substance);
  }

  private Substance addProduct(int state) {
    Substance product = substance(state, number(scales.size(state)));
    products.add(product);
    return product;
  }

  /** Of a nutrient that is never measured, only the ratio to its half-saturation can be learnt. */
  private Substance addNutrient(int state) {
    String name = process.states().get(state).name();
    double expected = HALF * scales.size(state);
    String monod = write.parameter("K_" + name, expected, 1.8);
    String contois = write.candidate("K_" + name + "_contois", expected, 0.15);
    String half = write.rate(name + "_half", monod + " + " + contois + " * " + cells.level());
    String scarce =
        write.rate(name + "_scarce", write.parameter(name + "_scarcity", 0.05, 1.5) + " * " + half);
    Substance substance =
        substance(
            state, scales.isMeasured(state) ? number(scales.size(state)) : "(20 * " + half + ")");
    nutrients.add(new Nutrient(substance, half, scarce, scales.isInert(state)));
    return substance;
  }

  private Substance substance(int state, String scale) {
    String name = process.states().get(state).name();
    return new Substance(
        state, name, write.rate(name + "_level", name + " / " + scale), scales.size(state));
  }
}
