package org.feedpilot.engine.model;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.core.source64.XoRoShiRo128PlusPlus;
import org.feedpilot.engine.numerics.RandomVariates;

/** Random streams named by a path, so that no result depends on which thread draws first. */
public final class Seeds {
  private Seeds() {}

  /** The seed of the stream at this path below {@code seed}. */
  public static long derive(long seed, long... path) {
    long key = new SplitMix64(seed).nextLong();
    for (long part : path) {
      key = new SplitMix64(key + part).nextLong();
    }
    return key;
  }

  public static UniformRandomProvider stream(long seed, long... path) {
    var mixer = new SplitMix64(derive(seed, path));
    return new XoRoShiRo128PlusPlus(mixer.nextLong(), mixer.nextLong());
  }

  /** So many standard normal values. */
  public static double[] normals(UniformRandomProvider random, int count) {
    return new RandomVariates(random).normals(count);
  }
}
