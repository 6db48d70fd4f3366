package org.feedpilot.agent.console;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A cache of the values that were used last. Any thread may call it. */
final class LruCache<K, V> {
  private final int capacity;
  private final Map<K, V> values = new LinkedHashMap<>(16, 0.75f, /* accessOrder= */ true);

  LruCache(int capacity) {
    this.capacity = capacity;
  }

  /** Computes a missing value outside the lock, so two threads may both compute it. */
  V get(K key, Supplier<V> compute) {
    V known = lookUp(key);
    return known != null ? known : put(key, compute.get());
  }

  private synchronized @Nullable V lookUp(K key) {
    return values.get(key);
  }

  private synchronized V put(K key, V value) {
    values.put(key, value);
    if (values.size() > capacity) {
      values.remove(values.keySet().iterator().next());
    }
    return value;
  }
}
