package org.feedpilot.sandbox.published;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.rng.UniformRandomProvider;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.feedpilot.engine.model.Seeds;
import org.feedpilot.sandbox.published.DenseLayer.Activation;

/**
 * Deep deterministic policy gradient, with the paper's networks. The actor has 8 hidden units. The
 * critic has 64, which join the action in 8 more. Actions run from -1 to 1, and observations and
 * returns should be near 1 in size. Episodes end, so nothing is discounted.
 */
final class Ddpg {
  /** One step of an episode. */
  @SuppressWarnings("ArrayRecordComponent")
  record Experience(double[] seen, double[] action, double reward, double[] next, boolean last) {}

  private static final int MINIBATCH = 32;
  private static final double ACTOR_RATE = 3e-4;
  private static final double CRITIC_RATE = 5e-3;

  /** How far the target networks follow at each update. */
  private static final double TAU = 0.05;

  /** Exploration is an Ornstein-Uhlenbeck process: x += -PULL x + KICK z. */
  private static final double PULL = 0.15;

  private static final double KICK = 0.2;

  private record Networks(
      DenseLayer hidden, DenseLayer actor, DenseLayer wide, DenseLayer joint, DenseLayer critic) {
    DMatrixRMaj act(DMatrixRMaj seen) {
      return actor.forward(hidden.forward(seen));
    }

    DMatrixRMaj value(DMatrixRMaj seen, DMatrixRMaj action) {
      return critic.forward(joint.forward(wide.forward(seen), action));
    }

    List<DenseLayer> layers() {
      return List.of(hidden, actor, wide, joint, critic);
    }
  }

  private static final int WIDE = 64;
  private static final int NARROW = 8;

  private final UniformRandomProvider random;
  private final Networks live;
  private final Networks target;
  private final List<Experience> replay = new ArrayList<>();
  private final double[] wander;

  Ddpg(int observations, int actions, long seed) {
    random = Seeds.stream(seed);
    live =
        new Networks(
            new DenseLayer(observations, NARROW, Activation.RELU, random),
            new DenseLayer(NARROW, actions, Activation.TANH, random),
            new DenseLayer(observations, WIDE, Activation.RELU, random),
            new DenseLayer(WIDE + actions, NARROW, Activation.RELU, random),
            new DenseLayer(NARROW, 1, Activation.LINEAR, random));
    target =
        new Networks(
            live.hidden.copy(),
            live.actor.copy(),
            live.wide.copy(),
            live.joint.copy(),
            live.critic.copy());
    wander = new double[actions];
  }

  double[] act(double[] seen) {
    return Arrays.copyOf(live.act(new DMatrixRMaj(seen)).data, wander.length);
  }

  /** The actor's choice, with noise. */
  double[] explore(double[] seen) {
    double[] action = act(seen);
    double[] z = Seeds.normals(random, action.length);
    for (int j = 0; j < action.length; j++) {
      wander[j] += KICK * z[j] - PULL * wander[j];
      action[j] = Math.max(-1, Math.min(1, action[j] + wander[j]));
    }
    return action;
  }

  /** Remembers a step, and updates every network once on a minibatch of remembered steps. */
  void learn(Experience experience) {
    replay.add(experience);
    if (experience.last) {
      Arrays.fill(wander, 0);
    }
    if (replay.size() < MINIBATCH) {
      return;
    }
    List<Experience> sample =
        random.ints(MINIBATCH, 0, replay.size()).mapToObj(replay::get).toList();
    DMatrixRMaj seen = columns(sample, Experience::seen);
    improveCritic(sample, seen);
    improveActor(seen);
    for (int i = 0; i < live.layers().size(); i++) {
      target.layers().get(i).follow(live.layers().get(i), TAU);
    }
  }

  /** Descends the mean of (Q(s, a) - r - Q'(s', actor'(s')))² / 2. */
  private void improveCritic(List<Experience> sample, DMatrixRMaj seen) {
    DMatrixRMaj next = columns(sample, Experience::next);
    DMatrixRMaj later = target.value(next, target.act(next));
    DMatrixRMaj error = live.value(seen, columns(sample, Experience::action)).copy();
    for (int k = 0; k < MINIBATCH; k++) {
      Experience step = sample.get(k);
      error.set(k, (error.get(k) - step.reward - (step.last ? 0 : later.get(k))) / MINIBATCH);
    }
    live.wide.blame(live.joint.backward(live.critic.backward(error)));
    List.of(live.wide, live.joint, live.critic).forEach(layer -> layer.descend(CRITIC_RATE));
  }

  /** Climbs the mean of Q(s, actor(s)). */
  private void improveActor(DMatrixRMaj seen) {
    DMatrixRMaj loss = live.value(seen, live.act(seen)).createLike();
    loss.fill(-1.0 / MINIBATCH);
    DMatrixRMaj byJoined = live.joint.backward(live.critic.backward(loss));
    DMatrixRMaj byAction =
        CommonOps_DDRM.extract(byJoined, WIDE, WIDE + wander.length, 0, MINIBATCH);
    live.hidden.blame(live.actor.backward(byAction));
    List.of(live.hidden, live.actor).forEach(layer -> layer.descend(ACTOR_RATE));
  }

  private static DMatrixRMaj columns(List<Experience> sample, Function<Experience, double[]> part) {
    var rows = new DMatrixRMaj(sample.stream().map(part).toArray(double[][]::new));
    return CommonOps_DDRM.transpose(rows, null);
  }
}
