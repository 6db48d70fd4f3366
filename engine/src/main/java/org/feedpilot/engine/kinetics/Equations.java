package org.feedpilot.engine.kinetics;

import java.util.List;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.equation.Kernel;

/**
 * One stage's equations.
 *
 * @param discrete whether they give each state's value at the stage's end, not its derivative
 * @param values writes one value for each state
 * @param jacobian writes those, then a row of derivatives for each: by states, inputs and time
 * @param written writes every equation as the user wrote it: the rates, then one for each state
 * @param places where each of those stands in the file
 */
record Equations(
    double end,
    boolean discrete,
    Kernel values,
    Kernel jacobian,
    Kernel written,
    List<Node> places) {

  /** Blames the first equation that is not a number at this point, or else the state's own. */
  InputException blowUp(Variables variables, double[] point, double hours, int state) {
    int n = variables.states().size();
    double[] results = new double[places.size()];
    written.evaluate(point, results);
    var where = new StringBuilder(" at hour " + Numbers.text(hours, 4) + ", with");
    for (int i = 0; i < n; i++) {
      where.append(i > 0 ? ", " : " ").append(variables.states().get(i));
      where.append(' ').append(Numbers.text(point[i], 3));
    }
    for (int k = 0; k < results.length; k++) {
      if (!Double.isFinite(results[k])) {
        return places
            .get(k)
            .error(
                "the equation gives "
                    + results[k]
                    + where
                    + ". Look for a division by zero, an overflow, or a logarithm or root of a"
                    + " value that is not positive.");
      }
    }
    return places
        .get(places.size() - n + state)
        .error("the equation blows up" + where + ". Check its signs, units and parameters.");
  }
}
