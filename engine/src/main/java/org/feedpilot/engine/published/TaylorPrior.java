package org.feedpilot.engine.published;

import java.util.stream.IntStream;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.kinetics.Flow;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.network.GriddedBatches;
import org.feedpilot.engine.process.Grid;

/**
 * The kinetics linearised about the batches' mean path. Each step is integrated, since the paper's
 * single Euler step is unstable where a substrate runs out.
 */
final class TaylorPrior {
  private final Flow[] flows;

  TaylorPrior(GriddedBatches data) {
    Kinetics kinetics =
        data.process
            .kinetics()
            .orElseThrow(
                () ->
                    new InputException(
                        "The Taylor prior needs kinetics, and the process file has none. Add them,"
                            + " or train without that prior."));
    Grid grid = data.process.grid();
    double[][] actions = data.means(data.n, data.m);
    int[] byActions = IntStream.range(0, data.m).toArray();
    flows = new Flow[data.steps];
    double[] state = data.process.start();
    for (int t = 0; t < flows.length; t++) {
      // A state that nobody measured keeps the value that the kinetics gave it.
      for (int k = 0; k < data.n; k++) {
        if (data.statistics(k).known[t]) {
          double floor = data.process.states().get(k).floor();
          state[k] = Math.max(floor, data.statistics(k).mean[t]);
        }
      }
      double[] inputs = kinetics.inputs(actions[t]);
      flows[t] =
          kinetics.advance(
              state, inputs, grid.time(t), grid.time(t + 1), Kinetics.COARSE, byActions);
      state = flows[t].state().clone();
    }
  }

  /** Where a state is expected at the end of a step. */
  double next(int step, int state) {
    return flows[step].state()[state];
  }

  /** Its derivative by a state or action at the step's start. */
  double slope(int step, int state, int parent) {
    return flows[step].sensitivity().get(state, parent);
  }
}
