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
  record Experience(double[] state, double[] action, double reward, double[] next, boolean last) {}

  private static final int MINIBATCH = 32;
  private static final double ACTOR_RATE = 3e-4;
  private static final double CRITIC_RATE = 5e-3;

  /** The rate of the target networks' soft update. */
  private static final double TAU = 0.05;

  /** Exploration is an Ornstein-Uhlenbeck process: x += -θ x + σ z. */
  private static final double THETA = 0.15;

  private static final double SIGMA = 0.2;

  private record Networks(
      DenseLayer hidden, DenseLayer actor, DenseLayer wide, DenseLayer joint, DenseLayer critic) {
    DMatrixRMaj act(DMatrixRMaj state) {
      return actor.forward(hidden.forward(state));
    }

    DMatrixRMaj value(DMatrixRMaj state, DMatrixRMaj action) {
      return critic.forward(joint.forward(wide.forward(state), action));
    }

    Networks copy() {
      return new Networks(hidden.copy(), actor.copy(), wide.copy(), joint.copy(), critic.copy());
    }

    List<DenseLayer> layers() {
      return List.of(hidden, actor, wide, joint, critic);
    }
  }

  private static final int WIDE = 64;
  private static final int NARROW = 8;

  private final UniformRandomProvider random;
  private final Networks online;
  private final Networks target;
  private final List<Experience> replay = new ArrayList<>();
  private final double[] noise;

  Ddpg(int observations, int actions, long seed) {
    random = Seeds.stream(seed);
    online =
        new Networks(
            new DenseLayer(observations, NARROW, Activation.RELU, random),
            new DenseLayer(NARROW, actions, Activation.TANH, random),
            new DenseLayer(observations, WIDE, Activation.RELU, random),
            new DenseLayer(WIDE + actions, NARROW, Activation.RELU, random),
            new DenseLayer(NARROW, 1, Activation.LINEAR, random));
    target = online.copy();
    noise = new double[actions];
  }

  double[] act(double[] state) {
    return Arrays.copyOf(online.act(new DMatrixRMaj(state)).data, noise.length);
  }

  /** The actor's choice, with noise. */
  double[] explore(double[] state) {
    double[] action = act(state);
    double[] z = Seeds.normals(random, action.length);
    for (int j = 0; j < action.length; j++) {
      noise[j] += SIGMA * z[j] - THETA * noise[j];
      action[j] = Math.max(-1, Math.min(1, action[j] + noise[j]));
    }
    return action;
  }

  /** Adds a step to the replay buffer, and updates every network once on a minibatch from it. */
  void learn(Experience experience) {
    replay.add(experience);
    if (experience.last) {
      Arrays.fill(noise, 0);
    }
    if (replay.size() < MINIBATCH) {
      return;
    }
    List<Experience> sample =
        random.ints(MINIBATCH, 0, replay.size()).mapToObj(replay::get).toList();
    DMatrixRMaj state = columns(sample, Experience::state);
    improveCritic(sample, state);
    improveActor(state);
    for (int i = 0; i < online.layers().size(); i++) {
      target.layers().get(i).softUpdate(online.layers().get(i), TAU);
    }
  }

  /** Descends the mean of (Q(s, a) - r - Q'(s', actor'(s')))² / 2. */
  private void improveCritic(List<Experience> sample, DMatrixRMaj state) {
    DMatrixRMaj next = columns(sample, Experience::next);
    DMatrixRMaj later = target.value(next, target.act(next));
    DMatrixRMaj error = online.value(state, columns(sample, Experience::action)).copy();
    for (int k = 0; k < MINIBATCH; k++) {
      Experience step = sample.get(k);
      error.set(k, (error.get(k) - step.reward - (step.last ? 0 : later.get(k))) / MINIBATCH);
    }
    online.wide.backwardToSums(online.joint.backward(online.critic.backward(error)));
    List.of(online.wide, online.joint, online.critic).forEach(layer -> layer.descend(CRITIC_RATE));
  }

  /** Ascends the mean of Q(s, actor(s)). */
  private void improveActor(DMatrixRMaj state) {
    DMatrixRMaj loss = online.value(state, online.act(state)).createLike();
    loss.fill(-1.0 / MINIBATCH);
    DMatrixRMaj byJoined = online.joint.backward(online.critic.backward(loss));
    DMatrixRMaj byAction =
        CommonOps_DDRM.extract(byJoined, WIDE, WIDE + noise.length, 0, MINIBATCH);
    online.hidden.backwardToSums(online.actor.backward(byAction));
    List.of(online.hidden, online.actor).forEach(layer -> layer.descend(ACTOR_RATE));
  }

  private static DMatrixRMaj columns(List<Experience> sample, Function<Experience, double[]> part) {
    var rows = new DMatrixRMaj(sample.stream().map(part).toArray(double[][]::new));
    return CommonOps_DDRM.transpose(rows, null);
  }
}
