package org.feedpilot.engine.balance;

import static org.feedpilot.engine.balance.EquationWriter.number;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Vessel;

/**
 * The part that each state plays in the balance. A state that is signed, or that is neither fed nor
 * measured, plays none.
 */
final class Inventory {
  /** A half-saturation constant is expected at this share of its nutrient's size. */
  private static final double HALF = 0.02;

  /** With more substances than this, the products' effects on each other are left out. */
  private static final int FEW = 6;

  final Substance cells;
  final List<Nutrient> nutrients = new ArrayList<>();
  final List<Substance> products = new ArrayList<>();

  /** The nutrients and the products, in the process's order. */
  final List<Substance> substances = new ArrayList<>();

  private final Bioprocess process;
  private final Magnitudes seen;
  private final EquationWriter write;

  Inventory(Bioprocess process, Magnitudes seen, EquationWriter write) {
    this.process = process;
    this.seen = seen;
    this.write = write;
    Balance balance = process.balance().orElseThrow();
    this.cells = substance(balance.cells(), number(seen.size(balance.cells())));
    int volume = process.vessel().map(Vessel::volume).orElse(-1);
    for (int i = 0; i < process.states().size(); i++) {
      boolean known = balance.isFed(i) || seen.isMeasured(i);
      if (known && i != volume && i != cells.index() && process.states().get(i).floor() == 0) {
        substances.add(seen.isSubstrate(i) ? addNutrient(i) : addProduct(i));
      }
    }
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
    Substance product = substance(state, number(seen.size(state)));
    products.add(product);
    return product;
  }

  /** Of a nutrient that is never measured, only the ratio to its half-saturation can be learnt. */
  private Substance addNutrient(int state) {
    String name = process.states().get(state).name();
    double expected = HALF * seen.size(state);
    String monod = write.parameter("K_" + name, expected, 1.8);
    String contois = write.candidate("K_" + name + "_contois", expected, 0.15);
    String half = write.rate(name + "_half", monod + " + " + contois + " * " + cells.level());
    String scarce =
        write.rate(name + "_scarce", write.parameter(name + "_scarcity", 0.05, 1.5) + " * " + half);
    Substance substance =
        substance(state, seen.isMeasured(state) ? number(seen.size(state)) : "(20 * " + half + ")");
    nutrients.add(new Nutrient(substance, half, scarce, seen.isInert(state)));
    return substance;
  }

  private Substance substance(int state, String scale) {
    String name = process.states().get(state).name();
    return new Substance(
        state, name, write.rate(name + "_level", name + " / " + scale), seen.size(state));
  }
}
