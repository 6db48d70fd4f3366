package org.feedpilot.engine.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.model.Draw;
import org.feedpilot.engine.model.Gaussian;
import org.feedpilot.engine.model.Model;
import org.feedpilot.engine.model.Transition;
import org.feedpilot.engine.numerics.Statistics;
import org.feedpilot.engine.numerics.Vectors;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Jump;

/** A trained network: its posterior mean for the filter, and some posterior draws for forecasts. */
public final class NetworkModel implements Model {
  public static final String KIND = "network";

  private static final int KEPT = 24;

  /** A model's error repeats from step to step, so the filter counts its variance several times. */
  private static final double PERSISTENCE = 3;

  /**
   * A reading's standard deviation is {@code noise} times the hypotenuse of level and resolution.
   */
  record Sensor(double noise, double resolution) {}

  private final Network mean;
  private final List<Network> draws;
  private final Map<Integer, Sensor> sensors;

  private NetworkModel(Network mean, List<Network> draws, Map<Integer, Sensor> sensors) {
    this.mean = mean;
    this.draws = draws;
    this.sensors = sensors;
  }

  /** From posterior draws, and each state's relative sensor noise. */
  public static NetworkModel of(GriddedBatches data, List<Network> posterior, double[] noise) {
    List<NodeEquation> equations = new ArrayList<>();
    Map<Integer, Sensor> sensors = new LinkedHashMap<>();
    for (int k = 0; k < data.n; k++) {
      int state = k;
      equations.add(
          average(data, k, posterior.stream().map(d -> d.equations().get(state)).toList()));
      if (data.tracks(k)) {
        double resolution = data.statistics(k).resolution;
        sensors.put(k, new Sensor(Numbers.round(noise[k], 3), Numbers.round(resolution, 3)));
      }
    }
    int kept = Math.min(KEPT, posterior.size());
    return new NetworkModel(
        new Network(data.process, posterior.get(0).centre(), equations).rounded(),
        IntStream.range(0, kept)
            .mapToObj(i -> posterior.get(i * posterior.size() / kept).rounded())
            .toList(),
        sensors);
  }

  /** The inverse of {@link #describe}. */
  public static NetworkModel read(Node node, Bioprocess process) {
    List<String> names = names(process);
    int n = process.states().size();
    int steps = process.grid().steps();
    double[][] centre = new double[names.size() - n][];
    Arrays.setAll(
        centre, j -> node.get("centre").get(names.get(j)).numbers(steps + (j < n ? 1 : 0)));
    Map<Integer, Sensor> sensors = new LinkedHashMap<>();
    for (var entry : node.get("sensors").allow(names.subList(0, n)).entries().entrySet()) {
      Node sensor = entry.getValue().allow("noise", "resolution");
      sensors.put(
          names.indexOf(entry.getKey()),
          new Sensor(sensor.get("noise").positive(), sensor.get("resolution").positive()));
    }
    List<Network> draws =
        node.get("draws").items().stream().map(draw -> network(draw, process, centre)).toList();
    if (draws.isEmpty()) {
      throw node.get("draws").error("there must be at least one draw. Train the policy again.");
    }
    return new NetworkModel(network(node.get("mean"), process, centre), draws, sensors);
  }

  @Override
  public Map<String, Object> describe() {
    List<String> names = names(process());
    var centre = new LinkedHashMap<String, Object>();
    for (int j = 0; j < mean.centre().length; j++) {
      centre.put(names.get(j), mean.centre()[j]);
    }
    var sensing = new LinkedHashMap<String, Object>();
    sensors.forEach((k, sensor) -> sensing.put(names.get(k), sensor));
    var description = new LinkedHashMap<String, Object>();
    description.put("sensors", sensing);
    description.put("centre", centre);
    description.put("mean", describe(mean, names));
    description.put("draws", draws.stream().map(draw -> describe(draw, names)).toList());
    return description;
  }

  private static Map<String, Object> describe(Network network, List<String> names) {
    var description = new LinkedHashMap<String, Object>();
    for (int k = 0; k < network.equations().size(); k++) {
      description.put(names.get(k), network.equations().get(k).describe(names));
    }
    return description;
  }

  @Override
  public String kind() {
    return KIND;
  }

  @Override
  public Bioprocess process() {
    return mean.process();
  }

  @Override
  public Transition advance(double[] state, double[] actions, double from, double to) {
    return mean.advance(state, actions, from, to);
  }

  /**
   * The network learnt whole steps, with each step's doses among its actions, so it has no jumps.
   */
  @Override
  public Transition jump(double[] belief, Jump jump, double hours) {
    int n = belief.length;
    return new Transition(
        belief.clone(),
        CommonOps_DDRM.identity(n),
        new DMatrixRMaj(n, jump.doses().length),
        new double[n]);
  }

  @Override
  public Gaussian start() {
    List<NodeEquation> equations = mean.equations();
    return Gaussian.independent(
        Statistics.values(equations, e -> e.rise()[0]),
        Statistics.values(equations, e -> e.noise()[0]));
  }

  @Override
  public boolean tracks(int state) {
    return sensors.containsKey(state);
  }

  @Override
  public double sensorSd(int state, double level) {
    Sensor sensor = sensors.get(state);
    return sensor == null
        ? Double.POSITIVE_INFINITY
        : sensor.noise * Math.sqrt(level * level + sensor.resolution * sensor.resolution);
  }

  @Override
  public Draw draw(Gaussian belief, UniformRandomProvider random) {
    return new Draw(draws.get(random.nextInt(draws.size())), belief);
  }

  private static Network network(Node node, Bioprocess process, double[][] centre) {
    List<String> names = names(process);
    int steps = process.grid().steps();
    return new Network(
        process,
        centre,
        IntStream.range(0, process.states().size())
            .mapToObj(k -> NodeEquation.read(node.get(names.get(k)), k, names, steps))
            .toList());
  }

  private static List<String> names(Bioprocess process) {
    List<String> names = new ArrayList<>();
    process.states().forEach(state -> names.add(state.name()));
    process.actions().forEach(action -> names.add(action.name()));
    process.states().forEach(state -> names.add("shortfall of " + state.name()));
    return names;
  }

  /** The mean equation, with the draws' disagreement over a typical batch added to its noise. */
  private static NodeEquation average(GriddedBatches data, int state, List<NodeEquation> draws) {
    int[] parents = draws.get(0).parents();
    NodeEquation mean = NodeEquation.blank(parents, data.steps);
    double share = 1.0 / draws.size();
    for (NodeEquation draw : draws) {
      Vectors.add(mean.rise(), share, draw.rise());
      for (int i = 0; i < parents.length; i++) {
        Vectors.add(mean.slope()[i], share, draw.slope()[i]);
      }
    }
    for (int t = 0; t <= data.steps; t++) {
      double variance = 0;
      for (NodeEquation draw : draws) {
        double error = draw.rise()[t] - mean.rise()[t];
        variance += draw.noise()[t] * draw.noise()[t] + PERSISTENCE * error * error;
        for (int i = 0; t > 0 && i < parents.length && parents[i] < data.n + data.m; i++) {
          error =
              (draw.slope()[i][t - 1] - mean.slope()[i][t - 1])
                  * data.statistics(parents[i]).sd[t - 1];
          variance += PERSISTENCE * error * error;
        }
      }
      mean.noise()[t] = Math.sqrt(variance * share);
    }
    double expected = data.process.states().get(state).spread() * Math.abs(mean.rise()[0]);
    mean.noise()[0] = Math.max(mean.noise()[0], expected);
    return mean;
  }
}
