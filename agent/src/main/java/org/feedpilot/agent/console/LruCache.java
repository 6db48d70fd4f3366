package org.feedpilot.agent.console;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/** A cache of the values that were used last. Any thread may call it. */
final class LruCache<K, V> {
  private final int most;
  private final Map<K, V> values = new LinkedHashMap<>(16, 0.75f, /* accessOrder= */ true);

  LruCache(int most) {
    this.most = most;
  }

  /** Makes a missing value outside the lock, so two threads may both make it. */
  V get(K key, Supplier<V> make) {
    synchronized (values) {
      V known = values.get(key);
      if (known != null) {
        return known;
      }
    }
    V made = make.get();
    synchronized (values) {
      values.put(key, made);
      if (values.size() > most) {
        values.remove(values.keySet().iterator().next());
      }
    }
    return made;
  }
}
