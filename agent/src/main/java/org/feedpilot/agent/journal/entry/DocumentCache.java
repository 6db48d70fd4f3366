package org.feedpilot.agent.journal.entry;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;

/** The processes and policies that a journal holds, each parsed once. */
public final class DocumentCache {
  private static final int CAPACITY = 16;

  private final UnaryOperator<String> textByHash;
  private final Map<String, Bioprocess> processes = new ConcurrentHashMap<>();
  private final Map<String, NamedPolicy> policies = new ConcurrentHashMap<>();

  public DocumentCache(UnaryOperator<String> textByHash) {
    this.textByHash = textByHash;
  }

  public Bioprocess process(String hash) {
    return bounded(processes)
        .computeIfAbsent(hash, h -> ProcessFile.parse(textByHash.apply(h), "journalled process"));
  }

  public NamedPolicy policy(String version, String hash) {
    NamedPolicy read =
        bounded(policies).computeIfAbsent(hash, h -> NamedPolicy.parse(h, textByHash.apply(h)));
    return new NamedPolicy(version, read.policy(), read.text(), hash);
  }

  private static <T> Map<String, T> bounded(Map<String, T> cache) {
    if (cache.size() > CAPACITY) {
      cache.clear();
    }
    return cache;
  }
}
